"""Formulas: their syntax, and their truth on a word."""
