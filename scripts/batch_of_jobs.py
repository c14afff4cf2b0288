"""Run one policy under three elasticities and calibrate another model, as one batch into the folder `many`."""

import cge_models as cge

jobs = [
    {"job": f"omega-{omega}", "source": "calibrated", "set": f"omega = {omega}", "scenario": "productivity_gain"}
    for omega in (1, 2, 4)
]
jobs.append({"job": "hours", "command": "calibrate", "source": "home-production"})

batch = cge.batch(jobs, "many")
print(batch.status[["job", "command", "status", "folder"]].to_string(index=False))
output = batch.summary.query("name == 'output' and measure == 'per_cent'")
print("\nOutput, per cent change", output.pivot(index="job", columns="index", values="value").round(2), sep="\n")
