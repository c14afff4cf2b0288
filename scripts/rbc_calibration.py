"""Choose the RBC model's two preference weights so that its steady state has given hours of work."""

import cge_models as cge

calibration = cge.calibrate(
    "home-production",
    free_inputs=[{"name": "a", "lower": 0.1, "upper": 0.9}, {"name": "b", "lower": 0.1, "upper": 0.9}],
    targets=[{"name": "N_M", "value": 0.33}, {"name": "N_H", "value": 0.25}],  # assumed shares of time
)
print(calibration.estimates[["name", "before", "value", "identified"]].to_string(index=False))
print(calibration.fit[["name", "target", "before", "fitted"]].to_string(index=False))

print("\nMarket hours with more patient households, in the calibrated model")
print(calibration.study.run(["more_patience"]).compare("N_M").to_string(index=False))
