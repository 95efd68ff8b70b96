"""Files and foreign objects to the model, and back: one format a file."""
