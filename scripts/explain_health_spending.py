"""Why more health spending moves the environment in LSAM, and how the routes change over the years."""

import pandas as pd

import cge_models as cge

ROUTES = {
    "health, labour, output": ("service_spending", "health", "output", "pollution", "environment_aspect"),
    "direct demand": ("service_spending", "output", "pollution", "environment_aspect"),
}

study, rows = cge.load("lsam"), {}
for year in (10, 49):
    explanation = cge.explain(study, "W_EQ[S]", "health_spending", period=year)
    chains = dict(zip(explanation.chains.stops, explanation.chains.contribution, strict=True))
    rows[year] = {name: chains.get(stops) for name, stops in ROUTES.items()} | {"all chains": explanation.change}

print(explanation, end="\n\n")
print(pd.DataFrame(rows).rename_axis(columns="year"))
