"""Sources, scenarios and results: what a user does with a model."""
