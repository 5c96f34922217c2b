"""The results that describe a fit: the test of a class, the NPMLE and z-curve."""

from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING

from selective_eb.model.components import Normals
from selective_eb.model.priors import Prior
from selective_eb.notes import Note
from selective_eb.printing import limits, with_caveats

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, kw_only=True)
class GoodnessOfFit:
    """A test of whether any prior of the class fits the data.

    Attributes
    ----------
    fits : bool
        Whether `distance` is at most `radius`.
    distance : float
        Smallest Kolmogorov distance between the data and a prior of the class.
    radius : float
        Radius of the Dvoretzky–Kiefer–Wolfowitz band.
    where : float
        The absolute z-score at which the closest prior fits worst.
    selection_ratio : float or None
        If the class does not fit, the smallest factor by which the probability of publication must
        vary between the cutoffs for it to fit. It is None if 100 is not enough.
    synthetic : bool
        Whether the data are simulated.

    Examples
    --------
    >>> import selective_eb as seb
    >>> seb.Analysis([2.3, 2.6, 3.4]).goodness_of_fit().fits
    True
    """

    fits: bool
    distance: float
    radius: float
    where: float
    selection_ratio: float | None = None
    synthetic: bool = field(default=False, compare=False)

    def __repr__(self) -> str:
        verdict = "fits" if self.fits else f"is rejected, chiefly near |z| = {self.where:.2f}"
        lines = [
            f"The prior class {verdict}.",
            f"Kolmogorov distance {self.distance:.3g}, where up to {self.radius:.3g} is allowed",
        ]
        return with_caveats(lines, (), self.synthetic)

    def to_frame(self) -> "pd.DataFrame":
        """Return the test as a table.

        Returns
        -------
        pandas.DataFrame
            One row, with the attributes as columns.

        Examples
        --------
        >>> import selective_eb as seb
        >>> len(seb.Analysis([2.3, 2.6, 3.4]).goodness_of_fit().to_frame())
        1
        """
        import pandas as pd

        return pd.DataFrame([asdict(self)])


@dataclass(frozen=True, kw_only=True)
class Fit:
    """The nonparametric maximum likelihood estimate of the prior.

    Attributes
    ----------
    prior : Prior
        The distribution of μ before selection.
    gap : float
        No prior of the class raises the log-likelihood per result by more than this.
    n : int
        Number of results that were fitted.
    notes : tuple of Note
        Caveats about the data.
    synthetic : bool
        Whether the data are simulated.

    Examples
    --------
    >>> import selective_eb as seb
    >>> seb.Analysis([2.3, 2.6, 3.4, 1.2]).npmle().n
    3
    """

    prior: Prior
    gap: float
    n: int
    notes: tuple[Note, ...] = ()
    synthetic: bool = field(default=False, compare=False)

    def __repr__(self) -> str:
        lines = [f"NPMLE from {self.n:,} results: {self.prior!r}"]
        return with_caveats(lines, self.notes, self.synthetic)

    def to_frame(self) -> "pd.DataFrame":
        """Return the components that have any weight.

        Returns
        -------
        pandas.DataFrame
            The `shape` of each, "normal" or "uniform", its `centre`, its `scale` and its `weight`.
            The scale is a normal's standard deviation, or half the width of a uniform.

        Examples
        --------
        >>> import selective_eb as seb
        >>> print(*seb.Analysis([2.3, 2.6, 3.4]).npmle().to_frame())
        shape centre scale weight synthetic
        """
        import pandas as pd

        parts = []
        for family in self.prior.dictionary.families:
            if isinstance(family, Normals):
                shape, scale = "normal", family.sd
            else:
                shape, scale = "uniform", family.half_width
            parts.append(pd.DataFrame({"shape": shape, "centre": family.centre, "scale": scale}))
        table = pd.concat(parts).assign(weight=self.prior.weights, synthetic=self.synthetic)
        return table[table["weight"] > 0].reset_index(drop=True)


@dataclass(frozen=True, kw_only=True)
class ZCurve:
    """The estimates of z-curve 2.0.

    Attributes
    ----------
    err, edr : float
        The expected replication and discovery rates.
    err_interval, edr_interval : tuple of float
        Their bootstrap intervals, widened as in the R package.
    level : float
        Nominal level of the intervals.
    n : int
        Number of values between 1.96 and 6, which were fitted.
    notes : tuple of Note
        Caveats about the data.
    synthetic : bool
        Whether the data are simulated.

    Examples
    --------
    >>> import numpy as np
    >>> import selective_eb as seb
    >>> seb.zcurve(np.linspace(2, 5, 40)).n
    40
    """

    err: float
    edr: float
    err_interval: tuple[float, float]
    edr_interval: tuple[float, float]
    level: float
    n: int
    notes: tuple[Note, ...] = ()
    synthetic: bool = field(default=False, compare=False)

    def __repr__(self) -> str:
        lines = [
            f"err: {limits(*self.err_interval)} (estimate {self.err:.3f})",
            f"edr: {limits(*self.edr_interval)} (estimate {self.edr:.3f})",
            f"{100 * self.level:g}% z-curve intervals from {self.n:,} results, with no coverage "
            "guarantee",
        ]
        return with_caveats(lines, self.notes, self.synthetic)

    def to_frame(self) -> "pd.DataFrame":
        """Return the two rates as a table.

        Returns
        -------
        pandas.DataFrame
            A row for the ERR and one for the EDR, with columns named as in `Interval.to_frame`.

        Examples
        --------
        >>> import numpy as np
        >>> import selective_eb as seb
        >>> print(*seb.zcurve(np.linspace(2, 5, 40)).to_frame()["estimand"])
        err edr
        """
        import pandas as pd

        rates = [("err", *self.err_interval, self.err), ("edr", *self.edr_interval, self.edr)]
        return pd.DataFrame(rates, columns=["estimand", "lower", "upper", "estimate"]).assign(
            method="zcurve",
            level=self.level,
            n=self.n,
            synthetic=self.synthetic,
            note=" ".join(self.notes),
        )
