"""Automata as text: HOA, and the formats that only Spot reads."""
