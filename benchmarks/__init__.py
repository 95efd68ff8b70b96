"""Run `python -m benchmarks` from the top of the checkout. docs/performance.md holds the results."""
