"""What every layer needs: errors, limits, saving a file whole, and the C library."""
