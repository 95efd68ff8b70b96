"""Specs as automata, made when first needed."""
