"""What the caller states: problems, networks, labels and options."""
