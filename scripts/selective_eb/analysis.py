"""Public API: confidence intervals for one sample under one prior class."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, TypeAlias, overload

import numpy as np
from numpy.typing import ArrayLike

from selective_eb.arrays import Array, Seed, as_vector
from selective_eb.baselines import bootstrap
from selective_eb.errors import require_level
from selective_eb.estimands.base import Estimand
from selective_eb.estimands.catalogue import as_estimand
from selective_eb.inference import Inference, labelled
from selective_eb.methods.binning import likelihood_matrix
from selective_eb.methods.endpoints import Endpoints
from selective_eb.methods.extensions.diagnostics import direction_notes
from selective_eb.methods.problem import Problem
from selective_eb.model.assumptions import Assumptions, as_bounds
from selective_eb.model.priors import Dictionary
from selective_eb.model.sampling import require_counts
from selective_eb.model.scores import Scores
from selective_eb.model.selection import default_cutoff
from selective_eb.results import Fit, GoodnessOfFit, Interval
from selective_eb.summary import summary_table

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

Points: TypeAlias = Sequence[float] | Array

_NPMLE_POOLING_WIDTH = 0.005


class Analysis:
    """Published z-scores, ready for inference under one prior class.

    Only the results whose |z| lies between the cutoffs are used to learn the prior. Work is shared
    between calls, so keep the object if you want many intervals.

    Parameters
    ----------
    z : array_like or Scores
        The published z-scores. Include their signs, and the non-significant ones, if you have
        them. Use `read` or `Scores` for rounded results or several rows per study.
    prior : str or Dictionary, default "normal-scale"
        The class of distributions that is assumed to hold the true effects μ:

        - ``"normal-scale"``: mixtures of normal distributions centred at zero.
        - ``"unimodal"``: distributions with a single peak at zero.
        - ``"all"``: nearly any distribution. Use it for studies of one treatment or topic.
        - ``"zcurve"``: z-curve's point masses at 0, 1, …, 6, for comparisons.
    cutoff : float, optional
        Smallest |z| used. Publication is assumed not to depend on |z| above it. The default is 2.1
        for z-scores and 1 for counts. Use 0 if there was no selection.
    upper_cutoff : float, default inf
        Largest |z| used.
    lump_below : float, optional
        Treat all |z| up to this as one value, for data that heap at zero.
    model : {"normal", "poisson"}, default "normal"
        With ``"poisson"``, `z` holds counts and `prior` must be `Dictionary.points` of rates.
    solver : {"highs", "clarabel", "mosek"}, default "highs"
        The last two run through cvxpy. They are much slower, and serve as a check.
    selection_ratio : float, default 1
        Let the probability of publication vary by this factor between the cutoffs. Our addition,
        for F-localization only.
    grid : {"fine", "paper"}, default "fine"
        How finely the built-in classes are discretized. The fine grid is our addition.
    omega : float or pair of float, optional
        Assume that a significant result is at least this many times as likely to be published as
        a non-significant one, or between these two bounds. Our addition, for F-localization only.

    Raises
    ------
    InputError
        If an argument is invalid, or no result lies between the cutoffs.

    Examples
    --------
    With simulated z-scores:

    >>> import numpy as np
    >>> import selective_eb as seb
    >>> z = np.random.default_rng(1).normal(0, 2.5, size=2000)
    >>> analysis = seb.Analysis(z, prior="unimodal")
    >>> analysis.n == int(np.sum(abs(z) >= 2.1))
    True
    >>> curve = analysis.interval("replication", at=[2, 3, 4])
    >>> curve[0].upper < curve[2].lower
    True
    """

    def __init__(
        self,
        z: ArrayLike | Scores,
        *,
        prior: str | Dictionary = "normal-scale",
        cutoff: float | None = None,
        upper_cutoff: float = np.inf,
        lump_below: float | None = None,
        model: str = "normal",
        solver: str = "highs",
        selection_ratio: float = 1,
        grid: str = "fine",
        omega: float | tuple[float, float] | None = None,
    ) -> None:
        published = z if isinstance(z, Scores) else Scores.exact(z)
        assumptions = Assumptions(
            cutoff=default_cutoff(model) if cutoff is None else cutoff,
            upper_cutoff=upper_cutoff,
            lump_below=lump_below,
            selection_ratio=selection_ratio,
            omega=None if omega is None else as_bounds(omega),
            grid=grid,
        )
        self._problem = Problem(published, prior, assumptions, model, solver)
        if model == "poisson":
            require_counts(as_vector(z.upper if isinstance(z, Scores) else z, "counts"))
        self._inference = Inference(self._problem)

    def __repr__(self) -> str:
        published, tilted = self._problem.published, self._problem.tilted
        label = "SYNTHETIC results" if published.synthetic else "results"
        return (
            f"<Analysis of {published.n:,} {label} under {tilted.dictionary.name}: "
            f"{self.n:,} with |z| in {tilted.selection}>"
        )

    @property
    def n(self) -> int:
        """Number of results between the cutoffs."""
        return self._problem.sample.n

    @overload
    def interval(
        self, estimand: str | Estimand, at: float | None = None, **options: Any
    ) -> Interval: ...

    @overload
    def interval(self, estimand: str | Estimand, at: Points, **options: Any) -> list[Interval]: ...

    def interval(  # type: ignore[misc]
        self,
        estimand: str | Estimand,
        at: float | Points | None = None,
        *,
        method: str = "floc",
        level: float = 0.95,
        pilot_alpha: float | None = None,
        size: float | None = None,
        estimate: bool = True,
        carry_over: float | None = None,
    ) -> Interval | list[Interval]:
        """Compute a confidence interval for an estimand.

        Parameters
        ----------
        estimand : str or Estimand
            One of the names under Notes, or an estimand of your own.
        at : float or sequence of float, optional
            The z-scores or powers at which the estimand is taken, if it needs them.
        method : {"floc", "amari", "likelihood"}, default "floc"
            F-localization covers at any sample size, and for all estimands simultaneously. AMARI
            is usually shorter, and covers in large samples for one estimand at a time. The
            likelihood is our addition: it is often the shortest, but has no coverage theorem.
        level : float, default 0.95
            Confidence level.
        pilot_alpha : float, optional
            The α of AMARI's pilot band. The default is min(0.01, 0.4·(1 − level)).
        size : float, optional
            For ``"replication"``, the sample size of the replication relative to the original.
        estimate : bool, default True
            Whether to compute a point estimate too. Leaving it out saves time.
        carry_over : float, optional
            For ``"replication"`` and ``"err"``, the probability that the effect is still there in
            another team's replication. By default the replication is exact.

        Returns
        -------
        Interval or list of Interval
            A list if `at` is a sequence. Read the `notes` of each along with `lower` and `upper`.

        Raises
        ------
        ClassRejected
            If no prior of the class fits the data.
        InputError
            If an argument is invalid, or the method cannot use these data.
        SolverError
            If an endpoint could not be verified.

        Notes
        -----
        These estimands describe all studies, published or not:

        - ``"edr"``: the expected discovery rate, which is the average power.
        - ``"err"``: the probability that a significant result replicates with the same sign.
        - ``"power-at-least"``: the share of studies with a power of `at` or more.
        - ``"power-bin"``: the share with a power from `at` to `at` + 0.05.
        - ``"file-drawer"`` or ``"omega2"``: non-significant studies per significant one.
        - ``"soric-fdr"``: Sorić's upper bound on the false discovery rate.
        - ``"marginal-density"``: the density of |Z| at `at`.
        - ``"normalized-density"``: the same, divided by the probability of the selection set.

        These describe the studies with |z| = `at`:

        - ``"sign-agreement"``: the probability that the true effect has the reported sign.
        - ``"posterior-mean"``: the mean of μ under the symmetrized prior, for a signed `at`.
        - ``"replication"``: the probability that a replication is significant with the same sign.
        - ``"effect-replication"``: the probability that its |z| is at least as large.
        - ``"future-coverage"``: the probability that its 95% interval holds the first estimate.
        - ``"conditional-coverage"``: the probability that the study's own 95% interval holds μ.

        These describe publication, and need the non-significant published results too:

        - ``"odr"``: the share of published results that is significant.
        - ``"omega1"``: the same, as odds.
        - ``"omega"``: how many times as likely a significant result is to be published.
        - ``"publication"``: the probability of publication near |z| = `at`, below the cutoff,
          relative to that above it.

        Examples
        --------
        Simulated z-scores with true effects μ ~ N(0, 2²), of which 16% give at least 80% power:

        >>> import numpy as np
        >>> z = np.random.default_rng(1).normal(0, 5**0.5, size=5000)
        >>> result = Analysis(z).interval("power-at-least", at=0.8, method="amari")
        >>> result.lower < 0.16 < result.upper
        True
        """
        results = self._inference.intervals(
            estimand,
            _as_points(at),
            method=method,
            level=level,
            pilot_alpha=pilot_alpha,
            size=size,
            carry_over=carry_over,
            estimate=estimate,
        )
        return results if _is_sequence(at) else results[0]

    def goodness_of_fit(self, level: float = 0.95) -> GoodnessOfFit:
        """Test whether any prior of the class fits the results between the cutoffs.

        A class that fits may still be wrong, above all about the results below the cutoff.

        Parameters
        ----------
        level : float, default 0.95
            A true class passes with at least this probability.

        Returns
        -------
        GoodnessOfFit
            `fits` says whether the smallest Kolmogorov `distance` is within the `radius` of the
            band. `where` is the |z| of the worst misfit. For a rejected class, `selection_ratio`
            is the smallest under which it would fit.

        Examples
        --------
        >>> import numpy as np
        >>> z = np.random.default_rng(1).normal(5, 1, size=1000)
        >>> Analysis(z, prior="unimodal").goodness_of_fit().fits
        False
        >>> Analysis(z, prior="all").goodness_of_fit().fits
        True
        """
        return self._inference.goodness_of_fit(level)

    def npmle(self) -> Fit:
        """Estimate the prior by nonparametric maximum likelihood, allowing for the selection.

        The tilted weights are fitted and then untilted (the paper's Remark 12).

        Returns
        -------
        Fit
            With the estimated `prior`, the optimality `gap`, the sample size `n` and `notes`.

        Examples
        --------
        Simulated studies with μ = 4, whose power is 98%:

        >>> import numpy as np
        >>> import selective_eb as seb
        >>> z = np.random.default_rng(1).normal(4, 1, size=2000)
        >>> fit = seb.Analysis(z, prior="zcurve").npmle()
        >>> seb.evaluate(fit.prior, "err") > 0.95
        True
        """
        from selective_eb.solvers.npmle import optimality_gap  # scipy.optimize is slow to load

        problem = self._problem.at_face_value("The NPMLE")
        likelihood, counts = likelihood_matrix(
            problem.tilted, problem.sample, _NPMLE_POOLING_WIDTH, "The NPMLE"
        )
        weights = problem.backend.npmle(likelihood, counts)
        return Fit(
            prior=problem.tilted.prior(weights),
            gap=max(float(optimality_gap(likelihood, counts, weights)), 0),
            n=problem.sample.n,
            notes=(*problem.published.warnings, *direction_notes(problem)),
        )

    def bootstrap(
        self,
        estimand: str | Estimand,
        at: float | Points | None = None,
        *,
        level: float = 0.95,
        resamples: int = 1000,
        rng: Seed = None,
    ) -> Any:
        """Compute percentile bootstrap intervals, for comparison only.

        They can cover far less often than their level says (the paper's Section 6.3).

        Parameters
        ----------
        estimand, at, level
            As in `interval`. The estimand must depend on the prior alone.
        resamples : int, default 1000
            Number of resamples, to each of which `npmle` is fitted.
        rng : int or numpy.random.Generator, optional
            Seed or generator.

        Returns
        -------
        Interval or list of Interval
            A list if `at` is a sequence.

        Examples
        --------
        >>> import numpy as np
        >>> z = np.random.default_rng(1).normal(0, 2.5, size=500)
        >>> Analysis(z).bootstrap("edr", resamples=50, rng=1).method
        'bootstrap'
        """
        require_level(level)
        target = as_estimand(estimand)
        problem = self._problem.at_face_value("The bootstrap")
        refits = bootstrap.refits(problem, resamples, np.random.default_rng(rng))
        results = []
        for point in _as_points(at):
            values = target.transform(target.tilted_ratio(problem.tilted, point)(refits))
            endpoints = Endpoints(*bootstrap.percentiles(values, level), direction_notes(problem))
            results.append(labelled(problem, target.name, point, "bootstrap", level, endpoints))
        return results if _is_sequence(at) else results[0]

    def summary(self, *, method: str = "floc", level: float = 0.95) -> "pd.DataFrame":
        """Tabulate intervals for the estimands that are most often reported.

        Parameters
        ----------
        method, level
            As in `interval`.

        Returns
        -------
        pandas.DataFrame
            One row for each estimand, with the main attributes of `Interval` as columns. If there
            are no non-significant results, the row for ω is empty and its `note` says why.

        Examples
        --------
        >>> import numpy as np
        >>> z = np.random.default_rng(1).normal(0, 2.5, size=500)
        >>> print(*Analysis(z).summary().index)
        power-at-least edr err replication odr file-drawer soric-fdr omega
        """
        return summary_table(self._inference, method, level)

    def plot(
        self, ax: "Axes | None" = None, *, method: str = "floc", level: float = 0.95
    ) -> "Axes":
        """Plot the histogram of |z|, the fitted curve, and a band for all studies below the cutoff.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default a new figure is made.
        method, level
            For the band, as in `interval`.

        Returns
        -------
        matplotlib.axes.Axes

        Examples
        --------
        >>> import numpy as np
        >>> from matplotlib.figure import Figure
        >>> z = np.random.default_rng(1).normal(0, 2.5, size=500)
        >>> Analysis(z).plot(Figure().subplots()).get_ylabel()
        'results per unit of |z|'
        """
        from selective_eb.plotting.fit import plot_fit  # matplotlib is slow to load

        return plot_fit(self._inference, ax, method, level)


@overload
def interval(
    z: ArrayLike | Scores, estimand: str | Estimand, at: float | None = None, **options: Any
) -> Interval: ...


@overload
def interval(
    z: ArrayLike | Scores, estimand: str | Estimand, at: Points, **options: Any
) -> list[Interval]: ...


def interval(  # type: ignore[misc]
    z: ArrayLike | Scores,
    estimand: str | Estimand,
    at: float | Points | None = None,
    *,
    prior: str | Dictionary = "normal-scale",
    method: str = "floc",
    level: float = 0.95,
    cutoff: float | None = None,
    upper_cutoff: float = np.inf,
    lump_below: float | None = None,
    model: str = "normal",
    solver: str = "highs",
    selection_ratio: float = 1,
    grid: str = "fine",
    omega: float | tuple[float, float] | None = None,
    pilot_alpha: float | None = None,
    size: float | None = None,
    estimate: bool = True,
    carry_over: float | None = None,
) -> Interval | list[Interval]:
    """Compute a confidence interval from published z-scores, allowing for selection.

    This is ``Analysis(z, ...).interval(estimand, at, ...)`` in one call.

    Parameters
    ----------
    z : array_like or Scores
        The published z-scores, with or without their signs.
    estimand : str or Estimand
        For example ``"edr"`` for the average power, ``"err"`` for the replication rate, or
        ``"replication"`` for that at one z-score. `Analysis.interval` lists them all.
    at : float or sequence of float, optional
        The z-scores or powers at which the estimand is taken, if it needs them.
    prior : str or Dictionary, default "normal-scale"
        What is assumed about the true effects. ``"normal-scale"`` and ``"unimodal"`` assume that
        they are most often near zero, and ``"all"`` assumes almost nothing.
    method : {"floc", "amari", "likelihood"}, default "floc"
        F-localization covers at any sample size, and AMARI in large samples. The likelihood is our
        addition, and has no coverage theorem.
    level : float, default 0.95
        Confidence level.
    cutoff : float, optional
        Smallest |z| used, by default 2.1. Publication is assumed not to depend on |z| above it.
    upper_cutoff, lump_below, model, solver, selection_ratio, grid, omega
        As in `Analysis`.
    pilot_alpha, size, estimate, carry_over
        As in `Analysis.interval`.

    Returns
    -------
    Interval or list of Interval
        A list if `at` is a sequence. Each has the endpoints `lower` and `upper`, a point
        `estimate`, the number `n` of results used, and `notes` with any caveats.

    Raises
    ------
    ClassRejected, InputError, SolverError
        As `Analysis.interval` does. The first means that no prior of the class fits the data.

    Examples
    --------
    In a simulated literature with μ ~ N(0, 2²), a result with z = 2.2 replicates 44% of the time.

    >>> import numpy as np
    >>> import selective_eb as seb
    >>> z = np.random.default_rng(1).normal(0, 5**0.5, size=5000)
    >>> result = seb.interval(z, "replication", at=2.2, prior="unimodal")
    >>> result.lower < 0.44 < result.upper
    True
    """
    analysis = Analysis(
        z,
        prior=prior,
        cutoff=cutoff,
        upper_cutoff=upper_cutoff,
        lump_below=lump_below,
        model=model,
        solver=solver,
        selection_ratio=selection_ratio,
        grid=grid,
        omega=omega,
    )
    return analysis.interval(
        estimand,
        at,
        method=method,
        level=level,
        pilot_alpha=pilot_alpha,
        size=size,
        estimate=estimate,
        carry_over=carry_over,
    )


def _as_points(at: float | Points | None) -> list[float | None]:
    return [None] if at is None else as_vector(at, "at").tolist()


def _is_sequence(at: float | Points | None) -> bool:
    return np.asarray(at).ndim > 0
