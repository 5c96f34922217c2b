"""The verdicts on what the paper says, whether about its data or about its simulations."""

ENOUGH_REPLICATES = 100
NOT_RUN, NO_VERDICT, TOO_FEW = "not run", "no verdict", "too few replicates"
FULL_STUDY = "The results of the full study, with 500 replicates, are in docs/coverage.md."


def verdict(holds: bool | None, replicates: int | None = None) -> str:
    """Put the outcome of a rule into words. `holds` is None if there is no rule."""
    if replicates is not None and replicates < ENOUGH_REPLICATES:
        return TOO_FEW
    if holds is None:
        return NO_VERDICT
    return "came back" if holds else "did not come back"
