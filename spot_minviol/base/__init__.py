"""What every folder needs: errors, caps on input, Spot and child processes."""
