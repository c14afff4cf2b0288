"""Compare two policies of your own in LSAM, alone and together. Copy this file and change the shocks."""

import cge_models as cge

WARM_HOMES = [
    # For the poorest quintile, 5% of the budget moves from bad housing to good, from year 2 on.
    "budget_share[Q1.bad_housing]@2: += -0.05",
    "budget_share[Q1.good_housing]@2: += 0.05",
]
CONSERVATION = ["programme_spending[conservation]@2:21 += 200"]  # $200m a year for twenty years
YEAR = 30

study = cge.load("lsam")  # or your own workbook: cge.load("new_zealand.xlsx")
results = study.run({"warm_homes": WARM_HOMES, "conservation": CONSERVATION, "both": WARM_HOMES + CONSERVATION})

for quantity in ("health[Q1]", "housing_quality[Q1]", "biodiversity", "mean_wealth", "wellbeing[S]"):
    table = results.compare(quantity)
    print(f"\n{quantity} in year {YEAR}")
    print(table[table.period == YEAR][["scenario", "baseline", "change", "per_cent"]].to_string(index=False))
print("", *results.notes, sep="\n")
