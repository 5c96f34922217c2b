"""Every failure that a user can meet. Each message is complete without a traceback."""

from collections.abc import Collection


class SelectiveEBError(Exception):
    """Base of all errors that this package raises on purpose."""


class InputError(SelectiveEBError, ValueError):
    """The data or a setting cannot be used. The message names the remedy."""


class SolverError(SelectiveEBError):
    """A solve could not be verified, so no interval is reported."""


class ClassRejected(SelectiveEBError):
    """No prior of the class comes within the DKW band: a finding about the data."""

    def __init__(
        self,
        prior: str,
        distance: float,
        radius: float,
        where: float,
        selection_ratio: float | None = None,
    ) -> None:
        super().__init__(prior, distance, radius, where, selection_ratio)
        self.selection_ratio = selection_ratio  # the least that would fit, if any does
        self.prior, self.distance, self.radius, self.where = prior, distance, radius, where

    def __str__(self) -> str:
        return (
            f"The data reject the prior class {self.prior}: its smallest Kolmogorov distance is "
            f"{self.distance:.3g}, {self.distance / self.radius:.2f} times the DKW radius "
            f"{self.radius:.3g}. The misfit is largest near |z| = {self.where:.3g}. The columns "
            "may be wrong. Other causes are rounded numbers, several rows from one study, and "
            "heaping near the cutoff."
        ) + (
            f" It fits under --selection-ratio {self.selection_ratio:g}."
            if self.selection_ratio
            else ""
        )


class BoundsRejected(ClassRejected):
    """The class fits, but not together with the assumed bounds on ω."""

    def __init__(
        self, prior: str, distance: float, radius: float, where: float, omega: tuple[float, float]
    ) -> None:
        super().__init__(prior, distance, radius, where)
        self.args, self.omega = (prior, distance, radius, where, omega), omega  # what would fit

    def __str__(self) -> str:
        least, most = self.omega
        return (
            f"The data reject your bounds on ω under the prior class {self.prior}. Values of ω "
            f"from {least:.3g} to {most:.3g} would fit: let --omega reach into that range, and "
            "check that the file holds all non-significant results."
        )


def require_choice(what: str, value: object, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"Unknown {what} {value!r}. Choose from: {', '.join(choices)}.")


def require_seed(seed: int) -> None:
    if seed < 0:
        raise InputError(f"The seed must not be negative, but is {seed}.")


def check_level(level: float) -> None:
    if not 0 < level < 1:
        raise InputError(f"The level must lie between 0 and 1, such as 0.95, not {level:g}.")
