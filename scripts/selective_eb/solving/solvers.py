"""The choice of solver: six operations, done our fast way or the paper's plain way."""

from collections.abc import Hashable
from typing import TYPE_CHECKING, Protocol

from selective_eb.arrays import Array
from selective_eb.errors import InputError, require_choice
from selective_eb.model.tilting import Ratio
from selective_eb.solving.dinkelbach import End, smallest
from selective_eb.solving.polytope import Polytope

if TYPE_CHECKING:
    from selective_eb.solving.minimax import Estimator

SOLVERS = ("highs", "clarabel", "mosek")


class Search(Protocol):
    def estimator(self, target: Array) -> "Estimator": ...


class Region(Protocol):
    """The weights whose likelihood is near the best."""

    def smallest(self, ratio: Ratio, deviance: float) -> End: ...


class Solver(Protocol):
    def polytope(self, rows: Array) -> Polytope: ...

    def smallest(self, ratio: Ratio, polytope: Polytope, purpose: Hashable) -> End: ...

    def search(self, polytope: Polytope, design: Array, purpose: Hashable) -> Search: ...

    def region(self, likelihood: Array, counts: Array, best: Array) -> Region: ...

    def npmle(self, likelihood: Array, counts: Array) -> Array: ...

    def refit(self, likelihood: Array, resamples: Array, start: Array) -> Array: ...


class Fast:
    """Imports wait until needed: scipy.optimize takes longer to load than a band to solve."""

    def polytope(self, rows: Array) -> Polytope:
        return Polytope(rows)

    def smallest(self, ratio: Ratio, polytope: Polytope, purpose: Hashable) -> End:
        return smallest(ratio, polytope.program(purpose))

    def search(self, polytope: Polytope, design: Array, purpose: Hashable) -> Search:
        from selective_eb.solving.minimax import CuttingPlanes

        return CuttingPlanes(polytope, design, purpose)

    def region(self, likelihood: Array, counts: Array, best: Array) -> Region:
        from selective_eb.solving.profile import Profile

        return Profile(likelihood, counts, best)

    def npmle(self, likelihood: Array, counts: Array) -> Array:
        from selective_eb.solving.npmle import fit

        return fit(likelihood, counts)

    def refit(self, likelihood: Array, resamples: Array, start: Array) -> Array:
        from selective_eb.solving.npmle import refit

        return refit(likelihood, resamples, start)


def get_solver(name: str, conic: bool = False) -> Solver:
    """Fails at once if the solver is not installed or not licensed. There is no fallback."""
    require_choice("solver", name, SOLVERS)
    if name == "highs":
        return Fast()
    try:
        from selective_eb.solving.plain import Plain

        solver = Plain(name)
    except ImportError as error:
        raise InputError(
            f"The solver {name} needs the package {error.name}, which is not installed. Run "
            f"`pip install '.[{name}]'` in the project's folder, or use the default solver, highs."
        ) from None
    if conic:
        solver.require_cones()
    return solver
