"""From a Pyomo model to verified solutions."""
