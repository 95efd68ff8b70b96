"""Which specs to keep: the methods that lower `forgone`, and raise its bound."""
