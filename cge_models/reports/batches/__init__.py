"""The terminal and stored output of batch work."""
