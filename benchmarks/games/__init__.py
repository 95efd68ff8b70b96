"""Strategies against an environment: the problems, a rival on Spot, and the two studies."""
