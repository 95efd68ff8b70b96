"""Systems, specs and results, and the scoring of a route, which shares no code with the searches."""
