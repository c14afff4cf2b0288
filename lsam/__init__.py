"""The Living Standards Analysis Model."""
