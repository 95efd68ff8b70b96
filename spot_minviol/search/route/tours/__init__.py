"""Missions as routing problems: the places that must be visited, in what order and by when."""
