"""Which conclusions about health spending survive the ranges of LSAM's assumed inputs, and which inputs matter?"""

import cge_models as cge

study = cge.load("lsam")
analysis = cge.sensitivity(study, ["health_spending"], draws=32)  # use several hundred for a report
changes = analysis.effects.query("measure == 'per_cent'")
print(changes[["name", "index", "central", "p5", "p95", "sign_holds"]].round(3).to_string(index=False))

inputs = ["health_from_care", "labour_from_health", "care_need_from_health", "loss_aversion"]
sweeps = cge.sensitivity(study, ["health_spending"], method="one-at-a-time", points=2, vary=inputs, workers=1).sweeps
print("\nThe change in intergenerational wellbeing at each end of an input's range")
wellbeing = sweeps.query("name == 'intergenerational_wellbeing' and measure == 'change'")
print(wellbeing[["input", "setting", "value", "central"]].to_string(index=False))
