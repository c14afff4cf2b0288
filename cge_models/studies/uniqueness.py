"""The note on a solution that is one of many."""

from cge_models.errors import some
from cge_models.solving import Closure, Economy, Solution, is_plainly_unique, system_for, undetermined


def one_of_many(economy: Economy, closure: Closure, solution: Solution) -> list[str]:
    """A note that names what a solution leaves open. A forward-looking path is unique, or it is refused."""
    compiled = economy.compiled
    if compiled.model.timing == "forward" and solution.periods is not None:
        return []
    if not (system := system_for(compiled, closure)).moving.any():
        return []
    for period, values in zip(solution.periods or [None], solution.values, strict=True):
        if is_plainly_unique(system, values, economy.typical):
            continue
        if len(loose := undetermined(system, values, economy.typical)):
            return [
                f"{'' if period is None else f'from period {period}, '}this solution is one of many. The equations "
                f"do not determine {some([compiled.layout.label(p) for p in loose], 12)}. Do not rely on those."
            ]
    return []
