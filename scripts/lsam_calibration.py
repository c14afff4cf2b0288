"""Fit three of LSAM's effect sizes to paths over twenty years.

The paths here are made up: the model generates them from known effect sizes, and noise is added. So the
estimates can be held against the truth. For real work, read `observed` from a file with the same columns.
"""

import numpy as np

import cge_models as cge

study = cge.load("lsam", edits=["periods = 21"])
truth = {"health_from_care": 6e-5, "safety_from_policing": 1.3e-4, "labour_from_education": 0.25}

paths = study.edit(*(f"{name} = {value}" for name, value in truth.items())).run([]).table
observed = paths.query("name in ['mean_health', 'mean_safety', 'real_gdp'] and period > 0")[["name", "period", "value"]]
observed["value"] *= 1 + 2e-5 * np.random.default_rng(0).standard_normal(len(observed))

calibration = cge.calibrate(study, free_inputs=[{"name": name} for name in truth], targets=observed)
estimates = calibration.estimates[["name", "before", "value", "identified"]].assign(truth=truth.values())
print(estimates.to_string(index=False))
print(calibration.fit.query("period == 20")[["name", "target", "before", "fitted"]].to_string(index=False))
print(*calibration.notes, sep="\n")
