"""What an automaton needs to see of a system, and the distances between the places that matter."""
