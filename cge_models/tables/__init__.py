"""Workbooks and CSV files in and out. This layer knows cells, not models."""
