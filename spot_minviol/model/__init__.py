"""Plain data: systems, specs, routes, amounts and limits. Pickles name the classes here."""
