"""Choose a backend by the name of its solver."""

from selective_eb.errors import InputError, require_choice
from selective_eb.solvers.backend import Backend

SOLVERS = ("highs", "clarabel", "mosek")


def get_backend(solver: str, conic: bool = False) -> Backend:
    """Return a backend that is installed and licensed, for `conic` problems too if asked."""
    require_choice("solver", solver, SOLVERS)
    if solver == "highs":
        return Backend()
    try:
        from selective_eb.solvers.cvxpy_backend import CvxpyBackend

        backend = CvxpyBackend(solver)
    except ImportError as error:
        raise InputError(
            f"The solver {solver} needs the package {error.name}, which is not installed. Run "
            f"`pip install '.[{solver}]'` in the project's folder, or use the default solver, "
            "highs."
        ) from None
    if conic:
        backend.require_conic_licence()
    return backend
