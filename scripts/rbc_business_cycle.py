"""How much does home production add to the business cycle? Vary how well home goods replace market goods."""

import pandas as pd

import cge_models as cge

study = cge.load("home-production")
volatility = {
    f"e = {e}": study.edit(f"e = {e}").dynamics().moments(hp=1600).set_index("symbol")["sd_per_cent"]
    for e in (0, 0.4, 0.8)
}
print("Standard deviations after the HP filter, in per cent of the steady state")
print(pd.DataFrame(volatility).loc[["Y", "C_M", "I", "N_M", "N_H"]].round(2))

results = study.run({"announced": ["Gamma@5: *= 1.01"]})
print("\nMarket hours when 1% more productivity is announced for period 5")
print(results.compare("N_M").query("period <= 8")[["period", "value", "per_cent"]].to_string(index=False))
