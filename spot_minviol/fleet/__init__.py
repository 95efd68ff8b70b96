"""Teams too large to list: choose and order events on a relaxation, then route the robots between them."""
