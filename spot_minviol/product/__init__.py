"""A system and automata as one compiled state space."""
