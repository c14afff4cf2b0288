"""Divide $1bn a year among LSAM's spending lines, for the most intergenerational wellbeing.

The environment must be no worse off in any year, and the poorest fifth no worse off over all years.
Transport and housing are no levers, since in the model that spending reaches no household.
"""

import cge_models as cge

BUDGET, HOUSEHOLD_TYPES = 1000, 5

# A service's lever adds to the spending on each household type, so a unit of it costs five.
lines = [("service_spending", f"{service}.*", HOUSEHOLD_TYPES) for service in ("healthcare", "education", "safety")]
lines += [("programme_spending", programme, 1) for programme in ("clean_up", "conservation")]
levers = [
    {"name": name, "index": index, "operation": "add", "lower": 0, "upper": BUDGET / cost, "cost": cost}
    for name, index, cost in lines
]
no_worse = {"goal": "at least", "measure": "change", "value": 0}
goals = [
    {"goal": "maximise", "name": "intergenerational_wellbeing", "index": "S", "measure": "change"},
    {"goal": "equal to", "name": "lever_cost", "value": BUDGET},
    no_worse | {"name": "environment_aspect", "index": "S"},
    no_worse | {"name": "intergenerational_wellbeing", "index": "Q1"},
]

best = cge.optimise("lsam", levers=levers, goals=goals)
print(best.choices[["name", "index", "cost"]].round(1).to_string(index=False))
print(best.results.compare("intergenerational_wellbeing")[["index", "change", "per_cent"]].to_string(index=False))
print(*best.notes, sep="\n")
