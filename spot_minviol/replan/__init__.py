"""Replanning: the problem that remains after some steps, and plan stability among its best plans."""
