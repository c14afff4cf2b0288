"""Calibration to targets, sensitivity analysis, policy choice, and batches of jobs."""
