"""Missions in files."""
