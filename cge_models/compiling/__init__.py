"""From Pyomo expressions to residuals and exact derivatives."""

from cge_models.compiling.compiled import Compiled, compile_model, floors_for
from cge_models.compiling.evaluation import Evaluator, in_symbols, jacobian, pick
from cge_models.compiling.functions import Function, Slopes
from cge_models.compiling.symbols import Forward, play
from cge_models.compiling.tape import graph_of
