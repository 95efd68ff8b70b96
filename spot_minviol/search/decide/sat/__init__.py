"""Decides by SAT, from the formulas themselves. No spec needs an automaton here, unless it is one."""
