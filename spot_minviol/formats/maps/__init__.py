"""Graphs, grids and maps."""
