"""The home-production model's perfect-foresight path, against Dynare's perfect-foresight step."""

import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import scipy.sparse.linalg  # noqa: F401 (imports are timed on neither side)

import cge_models as cge
from benchmarks.measure import report, seconds

SHOCKS = ["epsilon_M@1 = 0.05"]
VARIABLES = ["r", "W", "Y", "C_H", "C_M", "Z_H", "Z_M", "I", "I_H", "I_M", "K", "K_H", "K_M", "N", "N_H", "N_M", "U"]
PARAMETERS = ["a", "alpha", "b", "beta", "delta", "e", "theta", "Gamma", "psi_H", "psi_M"]
EQUATIONS = """
# bundle = a*C_M^e + (1-a)*C_H^e;
# bundle_next = a*C_M(+1)^e + (1-a)*C_H(+1)^e;
# marginal = a*b*C_M^(e-1)/bundle;
# marginal_next = a*b*C_M(+1)^(e-1)/bundle_next;
r = alpha*Gamma*Z_M*K_M(-1)^(alpha-1)*N_M^(1-alpha);
W = (1-alpha)*Gamma*Z_M*K_M(-1)^alpha*N_M^(-alpha);
Y = Gamma*Z_M*K_M(-1)^alpha*N_M^(1-alpha);
C_H = Gamma*Z_H*K_H(-1)^theta*N_H^(1-theta);
Z_H = exp(epsilon_H + psi_H*log(Z_H(-1)));
Z_M = exp(epsilon_M + psi_M*log(Z_M(-1)));
marginal = beta*marginal_next*(r(+1) + 1 - delta);
marginal = beta*(marginal_next*(1-delta)
    + b*theta*Gamma*(1-a)*K_H^(theta-1)*Z_H(+1)*C_H(+1)^(e-1)*N_H(+1)^(1-theta)/bundle_next);
(1-b)/(1-N_H-N_M) = marginal*W;
(1-b)/(1-N_H-N_M) = b*Gamma*Z_H*(1-a)*(1-theta)*K_H(-1)^theta*C_H^(e-1)*N_H^(-theta)/bundle;
I = I_H + I_M;
K = K_H + K_M;
N = N_H + N_M;
I_H = K_H - (1-delta)*K_H(-1);
I_M = K_M - (1-delta)*K_M(-1);
U = beta*U(+1) + (1-b)*log(1-N_H-N_M) + b/e*log(bundle);
Y = C_M + I_H + I_M;
"""


def mod_file(results: cge.Results, periods: int) -> str:
    """Only the solver's own step is timed: not Octave's start, the preprocessor or the steady state.

    Dynare's default tolerance leaves errors of 3e-4, and below 1e-9 it stalls, which would flatter us.
    """
    return f"""
var {" ".join(VARIABLES)};
varexo epsilon_H epsilon_M;
parameters {" ".join(PARAMETERS)};
{" ".join(f"{name} = {results.value(name)!r};" for name in PARAMETERS)}
model; {EQUATIONS} end;
initval; {" ".join(f"{name} = {results.value(name)!r};" for name in VARIABLES)} end;
steady;
shocks; var epsilon_M; periods 1; values 0.05; end;
perfect_foresight_setup(periods={periods});
started = tic;
perfect_foresight_solver(tolf=1e-8);
dlmwrite('seconds.csv', toc(started));
dlmwrite('path.csv', oo_.endo_simul, 'precision', 17);
"""


def dynare_seconds(results: cge.Results, periods: int) -> float | None:
    """Dynare's time for the same path, once its answer agrees with ours."""
    if not (shutil.which("octave") and shutil.which("dynare-preprocessor")):
        print("skipped: Dynare is not installed", flush=True)
        return None
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "rbc.mod").write_text(mod_file(results, periods))
        subprocess.run(["octave", "--no-gui", "--eval", "dynare rbc"], cwd=scratch, capture_output=True, check=True)
        ours = [results.array(name, "custom") for name in VARIABLES]
        np.testing.assert_allclose(ours, np.loadtxt(Path(scratch, "path.csv"), delimiter=","), rtol=0, atol=1e-7)
        return float(Path(scratch, "seconds.csv").read_text())


def path_seconds(study: cge.Study, repeats: int) -> float:
    return seconds(lambda: study.run(shocks=SHOCKS), repeats)


if __name__ == "__main__":
    study = cge.load("home-production", edits=["periods = 200"])
    first, again = path_seconds(study, 1), path_seconds(study, 15)
    theirs = dynare_seconds(study.run(shocks=SHOCKS), 200)
    peer = "" if theirs is None else "Dynare"
    report("home-production, 200 periods: first path, with compiling", first, peer, theirs)
    report("home-production, 200 periods: path", again, peer, theirs, "ratio over 20")
    for periods in (500, 1000, 2000):
        ours = path_seconds(study.edit(f"periods = {periods}"), 7)
        work = f"home-production, {periods} periods: path"
        report(work, ours, "200 periods, scaled", again * periods / 200, "ratio near 1")
    report("home-production: first-order solution", seconds(study.dynamics))
