"""Quick ways for a small system, in which a whole step is one call into CasADi.

On a few dozen unknowns, NumPy's calls cost more than the arithmetic. These steps are not damped and rescue nothing:
what they do not plainly solve is left to the general solvers.
"""

from cge_models.solving.fused.chord import Chord, chord_at
from cge_models.solving.fused.newton import is_plainly_unique, plain_newton
