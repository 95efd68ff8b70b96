"""Missions with signals: each comparison is relaxed to a proposition, and values are found for the plan."""
