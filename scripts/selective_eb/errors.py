"""Exceptions, and the checks of arguments that several modules share."""

from collections.abc import Collection


class SelectiveEBError(Exception):
    """Base class of the errors that this package raises.

    Each message is written to be understood without a traceback.

    Examples
    --------
    >>> import selective_eb as seb
    >>> issubclass(seb.ClassRejected, seb.SelectiveEBError)
    True
    """


class InputError(SelectiveEBError, ValueError):
    """The data or an argument cannot be used. The message says what to change.

    Examples
    --------
    >>> import selective_eb as seb
    >>> seb.interval([2.5, 3.1], "edr", level=95)
    Traceback (most recent call last):
    selective_eb.errors.InputError: The level must lie between 0 and 1, such as 0.95, not 95.
    """


class SolverError(SelectiveEBError):
    """The result of an optimization could not be verified, so no interval is reported.

    This is rare, and mostly happens far in the tails. A less extreme `at`, or the method
    ``"floc"``, usually avoids it.

    Examples
    --------
    >>> import selective_eb as seb
    >>> try:
    ...     result = seb.interval([2.5, 3.1], "edr", method="likelihood")
    ... except seb.SolverError:
    ...     result = seb.interval([2.5, 3.1], "edr", method="floc")
    """


class ClassRejected(SelectiveEBError):
    """The data reject the prior class: none of its priors lies within the DKW band.

    Parameters
    ----------
    prior : str
        Name of the class.
    distance : float
        Smallest Kolmogorov distance between the data and a prior of the class.
    radius : float
        Radius of the Dvoretzky–Kiefer–Wolfowitz (DKW) band, which `distance` exceeds.
    where : float
        The |z| at which the closest prior fits worst.
    selection_ratio : float, optional
        Smallest `selection_ratio` of `Analysis` under which the class would fit, if there is one.
    wider : str, optional
        The narrowest of the wider built-in classes that fits the data, if there is one.

    Notes
    -----
    The parameters are also attributes. If the class fits, but not together with the bounds given
    as `omega`, the exception has a further attribute `omega`: the range of ω that would fit.

    Examples
    --------
    A mixture of zero-mean normals cannot produce z-scores that all lie near 5.

    >>> import numpy as np
    >>> import selective_eb as seb
    >>> z = np.random.default_rng(1).normal(5, 1, size=1000)
    >>> try:
    ...     seb.interval(z, "edr", prior="normal-scale")
    ... except seb.ClassRejected as rejection:
    ...     print(rejection.prior, rejection.distance > rejection.radius, rejection.wider)
    normal-scale True all
    """

    def __init__(
        self,
        prior: str,
        distance: float,
        radius: float,
        where: float,
        selection_ratio: float | None = None,
        wider: str | None = None,
    ) -> None:
        super().__init__(prior, distance, radius, where, selection_ratio)
        self.prior, self.distance, self.radius, self.where = prior, distance, radius, where
        self.selection_ratio, self.wider = selection_ratio, wider

    def __str__(self) -> str:
        message = (
            f"The data reject the prior class {self.prior!r}: no distribution of true effects of "
            f"that kind explains them. The misfit is {self.distance / self.radius:.2f} times what "
            f"sampling error allows, and is largest near |z| = {self.where:.3g}. The columns may "
            "be wrong. Other causes are rounded numbers, several rows from one study, and "
            "p-hacking, which heaps results near the cutoff."
        )
        if self.selection_ratio:
            message += (
                " The class fits if you allow some of the results used to be more likely to be "
                f"published than others, with `selection_ratio={self.selection_ratio:g}`."
            )
        if self.wider:
            message += f' A wider class fits: use `prior="{self.wider}"`.'
        return message


class WeakerThanNoise(ClassRejected):
    """The results bunch nearer to the cutoff than even studies with no true effect would."""

    def __str__(self) -> str:
        message = (
            f"The data reject the prior class {self.prior!r}, as they would any other: the "
            "results bunch just past the cutoff, and are weaker than even pure noise would be. "
            "The likeliest cause is p-hacking. Coarse rounding can do it too, and so can a list "
            "that leaves out its strong results."
        )
        if self.selection_ratio:
            message += (
                " If weaker results really were more likely to be published, the class fits under "
                f"`selection_ratio={self.selection_ratio:g}`."
            )
        return message


class BoundsRejected(ClassRejected):
    """The class fits, but not under the assumed bounds on ω. `omega` is the range that would."""

    def __init__(
        self, prior: str, distance: float, radius: float, where: float, omega: tuple[float, float]
    ) -> None:
        super().__init__(prior, distance, radius, where)
        self.args = (prior, distance, radius, where, omega)
        self.omega = omega

    def __str__(self) -> str:
        lower, upper = self.omega
        return (
            f"The data reject your bounds on ω under the prior class {self.prior}. Values of ω "
            f"from {lower:.3g} to {upper:.3g} would fit: let `omega=` overlap that range, and "
            "check that the file holds all non-significant results."
        )


def require_choice(what: str, value: object, choices: Collection[str]) -> None:
    """Raise `InputError` unless `value` is one of the choices."""
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"Unknown {what} {value!r}. Choose from: {', '.join(choices)}.")


def require_level(level: float) -> None:
    """Raise `InputError` unless the confidence level lies strictly between 0 and 1."""
    if not 0 < level < 1:
        raise InputError(f"The level must lie between 0 and 1, such as 0.95, not {level:g}.")
