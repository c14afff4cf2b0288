"""Who gains from abolishing tariffs, under each way of closing the model.

python scripts/open_closures.py [SOURCE]
"""

import sys

import cge_models as cge

CLOSURES = (
    "fixed_government_consumption",
    "direct_tax_replacement",
    "sales_tax_replacement",
    "fixed_investment",
    "fixed_exchange_rate",
    "wage_floor",
    "immobile_capital",
)

study = cge.load(sys.argv[1] if len(sys.argv) > 1 else "open-economy")
scenarios = {"standard": ["tariff_rate = 0"]} | {name: ["tariff_rate = 0", f"closure {name}"] for name in CLOSURES}
try:
    results = study.run(scenarios)
except cge.NoSolution as failure:
    if failure.results is None:
        raise
    print(failure, end="\n\n")
    results = failure.results

changes = results.compare("real_consumption").pivot(index="scenario", columns="index", values="per_cent")
for name in ("government_consumption", "real_investment", "real_gdp"):
    changes[name] = results.compare(name).set_index("scenario")["per_cent"]
print("Per cent changes. A household's is its equivalent variation over its base-year spending.")
print((changes.loc[results.scenarios[1:]].rename_axis(index=None, columns=None).round(2) + 0.0).to_string())
