"""From a compiled model to verified solutions."""

from cge_models.solving.blocks import Krylov, partitions
from cge_models.solving.complementarity import TINY
from cge_models.solving.course import Paths, Waypoint
from cge_models.solving.degeneracy import undetermined
from cge_models.solving.derivatives import STEP, dual, slopes_of
from cge_models.solving.equilibrium import SOLVERS
from cge_models.solving.experiment import Change, Economy, Experiment, Solution
from cge_models.solving.fused import is_plainly_unique
from cge_models.solving.orientation import slack_rows
from cge_models.solving.problem import Problem
from cge_models.solving.searches.least_squares import MET, independence, least_squares
from cge_models.solving.searches.optimum import FEASIBLE, ROUNDING, UNMET, optimum
from cge_models.solving.searches.trials import Found, Trials
from cge_models.solving.system import Closure, system_for
from cge_models.solving.threshold import singular_at
from cge_models.solving.time.first_order import FirstOrder, first_order
from cge_models.solving.time.period import dated_model
from cge_models.solving.time.static import starting_point
from cge_models.solving.time.timings import TIMINGS
from cge_models.solving.verify import TOLERANCE, check_requirements, furthest, out_of_range, unmet
