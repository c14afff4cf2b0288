"""The changes between two solutions, as an exact linear graph of causes."""
