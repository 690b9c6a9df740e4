"""The caller's problem as the integer problem that a method takes, and the way back."""
