"""Why specs gave way, what else could be done, and how a given trace fares."""
