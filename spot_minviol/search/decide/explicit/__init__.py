"""Decides by searching the product of the system with the specs' automata."""
