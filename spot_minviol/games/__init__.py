"""Strategies: the richest set of specs that the robot can guarantee, whatever the environment does."""
