"""The public functions and classes. They convert what users give, and wrap what comes back."""
