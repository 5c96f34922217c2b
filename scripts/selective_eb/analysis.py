"""Public API: confidence intervals for one sample under one prior class."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any, TypeAlias, TypedDict, Unpack, overload

import numpy as np
from numpy.typing import ArrayLike

from selective_eb import by_p_value, inference
from selective_eb.arrays import Array, Seed, as_vector
from selective_eb.baselines import bootstrap
from selective_eb.errors import InputError, require_level
from selective_eb.estimands.base import Estimand, point_or_range
from selective_eb.estimands.catalogue import ESTIMANDS, as_estimand
from selective_eb.fits import Fit, GoodnessOfFit
from selective_eb.labels import caveats, labelled
from selective_eb.methods.binning import likelihood_matrix
from selective_eb.methods.endpoints import Endpoints
from selective_eb.methods.extensions import single_result
from selective_eb.methods.extensions.contradictions import CIRCULAR, is_circular
from selective_eb.methods.extensions.diagnostics import doubts, fit_notes
from selective_eb.methods.extensions.publication import missing_per_result
from selective_eb.methods.functionals import Functionals, MethodChoice
from selective_eb.methods.omega import require_both_sides
from selective_eb.methods.problem import Problem
from selective_eb.methods.registry import METHODS
from selective_eb.model.assumptions import Assumptions, as_bounds
from selective_eb.model.priors import Dictionary, grid_limit_notes
from selective_eb.model.sampling import require_counts
from selective_eb.model.scores import HasScores, Scores, as_scores, as_written
from selective_eb.model.selection import default_cutoff
from selective_eb.notes import Note, issue_warnings
from selective_eb.results import (
    Interval,
    Intervals,
    TrueEffect,
    TrueEffectAt,
    TrueEffects,
    all_notes,
)
from selective_eb.solvers.programs import isolated_highs_threads
from selective_eb.summary import SUMMARY, summary_table

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

Data: TypeAlias = ArrayLike | Scores | HasScores
Points: TypeAlias = Sequence[float] | Array

_NPMLE_POOLING_WIDTH = 0.005


class AnalysisOptions(TypedDict, total=False):
    """The keywords of `Analysis` other than its class and model, for type checkers."""

    cutoff: float | None
    upper_cutoff: float
    lump_below: float | None
    solver: str
    selection_ratio: float
    grid: str
    omega: float | tuple[float, float] | None


class IntervalOptions(TypedDict, total=False):
    """The keywords of `Analysis.interval`, for type checkers."""

    method: str
    level: float
    pilot_alpha: float | None
    size: float | None
    estimate: bool
    carry_over: float | None
    between: float | tuple[float, float] | None


class Analysis:
    """Published z-scores, ready for inference under one prior class.

    Only the results whose |z| lies between the cutoffs are used to learn the prior. Work is shared
    between calls, so keep the object if you want many intervals.

    Parameters
    ----------
    z : array_like, Scores or Corpus
        The published z-scores. Include their signs, and the non-significant ones, if you have
        them. For rounded results or several rows per study, pass `Scores` or what `read` returns.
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
        If an argument is invalid.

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
        z: Data,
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
        published = as_scores(z)
        assumptions = Assumptions(
            cutoff=default_cutoff(model) if cutoff is None else cutoff,
            upper_cutoff=upper_cutoff,
            lump_below=lump_below,
            selection_ratio=selection_ratio,
            omega=None if omega is None else as_bounds(omega),
            grid=grid,
        )
        # The jump, which checks any assumed limits on publication bias, needs exact values.
        written = as_written(z) if assumptions.omega or is_circular(assumptions) else None
        self._problem = Problem(published, prior, assumptions, model, solver, as_written=written)
        if model == "poisson":
            # An array's signs are checked too, although the scores have dropped them.
            counts = published.upper if isinstance(z, Scores | HasScores) else z
            require_counts(as_vector(counts, "counts"))
        self._functionals = Functionals(self._problem)

    def __repr__(self) -> str:
        published, tilted = self._problem.published, self._problem.tilted
        label = "SYNTHETIC results" if published.synthetic else "results"
        return (
            f"<Analysis of {published.n:,} {label} under {tilted.dictionary.name}: "
            f"{self.n:,} with |z| in {tilted.selection}>"
        )

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle the inputs alone, since the solver's models cannot be copied."""
        problem = self._problem
        options: dict[str, Any] = {
            name: getattr(problem, name) for name in ("prior", "model", "solver")
        }
        rebuild = partial(Analysis, **options, **vars(problem.assumptions))
        return rebuild, (problem.published,), {"as_written": problem.as_written}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._problem = replace(self._problem, **state)
        self.reset()

    @property
    def scores(self) -> Scores:
        """All the published results, within the cutoffs or not."""
        return self._problem.published

    @property
    def n(self) -> int:
        """Number of results between the cutoffs."""
        return self._problem.assumptions.selection.inside(self.scores).n

    @overload
    def interval(
        self, estimand: str | Estimand, at: float | None = None, **options: Unpack[IntervalOptions]
    ) -> Interval: ...

    @overload
    def interval(
        self, estimand: str | Estimand, at: Points, **options: Unpack[IntervalOptions]
    ) -> Intervals: ...

    def interval(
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
        between: float | tuple[float, float] | None = None,
    ) -> Interval | Intervals:
        """Compute a confidence interval for an estimand.

        Parameters
        ----------
        estimand : str or Estimand
            One of the names under Notes, or an estimand of your own.
        at : float or sequence of float, optional
            The z-scores or powers at which the estimand is taken, if it needs them.
        method : {"floc", "amari", "likelihood", "step"}, default "floc"
            - ``"floc"`` is F-localization, which gives the estimand's range over all priors that
              fit the data. It covers at any sample size, and for all estimands simultaneously.
            - ``"amari"`` inverts a test that allows for the worst bias. It is usually shorter, and
              covers in large samples for one estimand at a time.
            - ``"likelihood"`` is our addition. It is often the shortest, but its coverage is not
              proved.
            - ``"step"`` is ours too, and is not proved either. It gives only ``"omega"``, from the
              jump at significance among all results. Use it with ``prior="all"``.
        level : float, default 0.95
            Confidence level.
        pilot_alpha : float, optional
            AMARI first narrows down the priors by F-localization at the level 1 − `pilot_alpha`.
            The default is min(0.01, 0.4·(1 − level)).
        size : float, optional
            For ``"replication"``, the sample size of the replication relative to the original.
        estimate : bool, default True
            Whether to compute a point estimate too. Leaving it out saves time.
        carry_over : float, optional
            For ``"replication"`` and ``"err"``, the probability that the effect is still there in
            another team's replication. By default the replication is exact.
        between : float or pair of float, optional
            In place of `at`, the range low ≤ |z| < high of the studies that the estimand describes.
            One number is a lower limit, so ``between=1.96`` means all significant results,
            published or not. This is our addition.

        Returns
        -------
        Interval or Intervals
            A list if `at` is a sequence. Read the `notes` of each along with `lower` and `upper`.

        Raises
        ------
        ClassRejected
            If no prior of the class fits the data. It names a wider class that fits, if any does.
        InputError
            If an argument is invalid, no result lies between the cutoffs, or the method cannot use
            these data.
        SolverError
            If an endpoint could not be verified.

        Warns
        -----
        SelectiveEBWarning
            For each doubt about the data or an assumption.

        Notes
        -----
        These estimands describe all studies, published or not:

        - ``"edr"``: the expected discovery rate, which is the average power.
        - ``"err"``: the probability that a significant result replicates with the same sign.
        - ``"median-power"``: the median power. Only F-localization gives it.
        - ``"power-at-least"``: the share of studies with a power of `at` or more.
        - ``"power-bin"``: the share with a power from `at` to `at` + 0.05.
        - ``"file-drawer"`` or ``"omega2"``: non-significant studies per significant one.
        - ``"soric-fdr"``: Sorić's upper bound on the false discovery rate.
        - ``"marginal-density"``: the density of |Z| at `at`.
        - ``"normalized-density"``: the same, divided by the probability that |Z| lies between the
          cutoffs.

        These describe the studies with |z| = `at`, or with |z| in the range `between`:

        - ``"sign-agreement"``: the probability that the true effect has the reported sign. With
          ``between=1.96``, it is 1 minus Gelman and Carlin's type S error.
        - ``"exaggeration"``: the median of |estimate| / |true effect|. With ``between=1.96``, it
          stands for their type M error, which as a mean is infinite under most priors. Only
          F-localization gives it, and an upper limit above 100 is given as infinite.
        - ``"posterior-mean"``: the mean of μ under the symmetrized prior, for a signed `at`. Over a
          range, z is taken as positive.
        - ``"replication"``: the probability that a replication is significant with the same sign.
        - ``"effect-replication"``: the probability that its |z| is at least as large.
        - ``"future-coverage"``: the probability that its 95% interval holds the first estimate.
        - ``"conditional-coverage"``: the probability that the study's own 95% interval holds μ.

        These describe publication, and need the non-significant published results too:

        - ``"odr"``: the share of published results that is significant.
        - ``"omega1"``: the same, as odds.
        - ``"omega"``: ω, which says how many times as likely a significant result is to be
          published as a non-significant one.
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
        if pilot_alpha is not None and not 0 < pilot_alpha < 1:
            raise InputError(f"pilot_alpha is an error rate, such as 0.01, not {pilot_alpha:g}.")
        choice, unused = MethodChoice.of(method, level, pilot_alpha=pilot_alpha)
        options = {"size": size, "carry_over": carry_over, "estimate": estimate}
        results = self._intervals(estimand, at, choice, between=between, **options)
        issue_warnings([*unused, *all_notes(results)])
        return results if _is_sequence(at) else results[0]

    @overload
    def true_effect(self, z: float, *, level: float = 0.95) -> TrueEffect: ...

    @overload
    def true_effect(self, z: Points, *, level: float = 0.95) -> TrueEffects: ...

    def true_effect(self, z: float | Points, *, level: float = 0.95) -> TrueEffect | TrueEffects:
        """Find the range in which the true effect of one study lies, given its z-score.

        Under every prior that fits the data, at most 2.5% of the posterior of μ lies beyond each
        end. This is our addition. It rests on F-localization, and assumes that the study is like
        those of the corpus that have the same |z|.

        Parameters
        ----------
        z : float or sequence of float
            The study's signed z-score.
        level : float, default 0.95
            Confidence that the priors which fit include the true one.

        Returns
        -------
        TrueEffect or TrueEffects
            `lower` and `upper` are in units of the study's standard error. From `as_reported_from`
            on, they are z ± 1.96 and `as_reported` is true.

        Raises
        ------
        ClassRejected, InputError, SolverError
            As `interval` does.

        Examples
        --------
        If μ ~ N(0, 2²), the central 95% of the posterior at z = 3 runs from 0.65 to 4.15.

        >>> import numpy as np
        >>> z = np.random.default_rng(1).normal(0, 5**0.5, size=5000)
        >>> effect = Analysis(z).true_effect(3)
        >>> effect.lower < 0.65 < 4.15 < effect.upper
        True
        """
        problem, points = self._problem, as_vector(z, "z").tolist()
        shared = self._notes_on_one_study(points, level)
        threshold = self.as_reported_from(level)
        with isolated_highs_threads():
            ranges = single_result.true_effects(problem, points, level)
        results = TrueEffects()
        for point, (lower, upper) in zip(points, ranges, strict=True):
            as_reported = abs(point) >= threshold
            own = grid_limit_notes(problem.tilted.dictionary, [lower, upper])
            if as_reported:
                own = (single_result.AS_REPORTED,)
            notes, synthetic = shared + own, problem.published.synthetic
            effect = TrueEffectAt(lower, upper, as_reported, notes, synthetic)
            effect.z = point
            results.append(effect)
        issue_warnings(all_notes(results))
        return results if _is_sequence(z) else TrueEffect(*results[0])

    def as_reported_from(self, level: float = 0.95) -> float:
        """Find the |z| from which `true_effect` returns a study's own interval, z ± 1.96.

        Beyond it lies a smaller share of the results than the radius of F-localization's confidence
        band. The band then allows priors with no such effects at all, so the data cannot say how
        much such a result overstates.

        Parameters
        ----------
        level : float, default 0.95
            As in `true_effect`.

        Returns
        -------
        float
            At least 6, where selection for significance hardly matters.

        Examples
        --------
        >>> Analysis([2.3, 2.6, 3.4]).as_reported_from()
        6.0
        """
        require_level(level)
        return single_result.too_precise_from(self._problem, level)

    def size_needed(self, z: float, *, level: float = 0.95) -> float | None:
        """Find the sample size that gives an exact repeat of one study an 80% chance of success.

        Success is significance in the same direction, and the chance holds under every prior that
        fits the data. This is our addition, and assumes what `true_effect` does.

        Parameters
        ----------
        z : float
            The study's z-score.
        level : float, default 0.95
            Confidence that the priors which fit include the true one.

        Returns
        -------
        float or None
            The multiple of the study's sample size. It is None if even 1,000 may not be enough. It
            is also None, with a warning, where `true_effect` leaves the result as reported.

        Raises
        ------
        ClassRejected, InputError, SolverError
            As `interval` does.

        Examples
        --------
        A result with z = 3 needs a larger repeat, and one with z = 5.5 a smaller.

        >>> import numpy as np
        >>> analysis = Analysis(np.random.default_rng(1).normal(0, 5**0.5, size=5000))
        >>> analysis.size_needed(3) > 1 > analysis.size_needed(5.5)
        True
        """
        points = as_vector(z, "z").tolist()
        if len(points) != 1:
            raise InputError(f"size_needed takes the z-score of one study, not {len(points)}.")
        notes = self._notes_on_one_study(points, level)
        if abs(points[0]) >= self.as_reported_from(level):
            issue_warnings([*notes, single_result.NO_SIZE])
            return None
        with isolated_highs_threads():
            size = single_result.size_needed(self._problem, points[0], level)
        issue_warnings(notes)
        return size

    def missing_results(self, *, method: str = "floc", level: float = 0.95) -> tuple[float, float]:
        """Estimate how many non-significant results are missing for each published result.

        This is our addition. It assumes that every significant result was published, and that the
        data hold the published non-significant ones. It takes their observed share as known, so
        the range is a rough guide and no confidence interval.

        Parameters
        ----------
        method, level
            For the interval of ``"file-drawer"``, as in `interval`, but not ``"step"``.

        Returns
        -------
        tuple of float
            The fewest and the most. Multiply them by the number of published results.

        Raises
        ------
        InputError
            If the data have no non-significant results, or there is an upper cutoff.

        Examples
        --------
        Nothing is missing from these simulated results:

        >>> import numpy as np
        >>> Analysis(np.random.default_rng(1).normal(0, 2.5, size=500)).missing_results()[0]
        0.0
        """
        require_both_sides(self.scores, "count the missing results")
        if self._problem.assumptions.upper_cutoff < np.inf:
            raise InputError(
                "Cannot count the missing results under `upper_cutoff=`. Leave it out."
            )
        choice = MethodChoice(name=method, level=level)
        (drawer,) = self._intervals("file-drawer", None, choice, estimate=False)
        circular = (CIRCULAR,) if is_circular(self._problem.assumptions) else ()
        issue_warnings(caveats(self._problem, drawer.notes + circular, about_publication=True))
        return missing_per_result(self.scores, drawer.lower, drawer.upper)

    def fits(self, level: float = 0.95) -> bool:
        """Say quickly whether any prior of the class fits the data.

        If none does, F-localization would raise `ClassRejected`. Unlike `goodness_of_fit`, this
        takes any bounds given as `omega` into account.

        Parameters
        ----------
        level : float, default 0.95
            Confidence level of the intervals.

        Returns
        -------
        bool

        Examples
        --------
        >>> import numpy as np
        >>> Analysis(np.random.default_rng(1).normal(5, 1, size=1000)).fits()
        False
        """
        require_level(level)
        with isolated_highs_threads():
            return not self._problem.polytope(1 - level).is_empty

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
            is the smallest factor by which the probability of publication must vary for it to fit.

        Examples
        --------
        >>> import numpy as np
        >>> z = np.random.default_rng(1).normal(5, 1, size=1000)
        >>> Analysis(z, prior="unimodal").goodness_of_fit().fits
        False
        >>> Analysis(z, prior="all").goodness_of_fit().fits
        True
        """
        require_level(level)
        with isolated_highs_threads():
            fit = self._problem.goodness_of_fit(1 - level)
        issue_warnings(self.scores.warnings)
        return fit

    def npmle(self) -> Fit:
        """Estimate the prior by nonparametric maximum likelihood, allowing for the selection.

        We fit the distribution of μ among the studies between the cutoffs. Each component's weight
        is then divided by its probability of falling there, which gives the prior of all studies
        (the paper's Remark 12).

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
        notes = (*problem.published.warnings, *doubts(problem))
        issue_warnings(notes)
        return Fit(
            prior=problem.tilted.prior(weights),
            gap=max(float(optimality_gap(likelihood, counts, weights)), 0),
            n=problem.sample.n,
            notes=notes,
            synthetic=problem.published.synthetic,
        )

    @overload
    def bootstrap(
        self,
        estimand: str | Estimand,
        at: float | None = None,
        *,
        level: float = 0.95,
        resamples: int = 1000,
        rng: Seed = None,
    ) -> Interval: ...

    @overload
    def bootstrap(
        self,
        estimand: str | Estimand,
        at: Points,
        *,
        level: float = 0.95,
        resamples: int = 1000,
        rng: Seed = None,
    ) -> Intervals: ...

    def bootstrap(
        self,
        estimand: str | Estimand,
        at: float | Points | None = None,
        *,
        level: float = 0.95,
        resamples: int = 1000,
        rng: Seed = None,
    ) -> Interval | Intervals:
        """Compute percentile bootstrap intervals, for comparison only.

        They can cover far less often than their level says (the paper's Section 6.3).

        Parameters
        ----------
        estimand, at, level
            As in `interval`. The estimand must depend on the prior alone, and not be a median.
        resamples : int, default 1000
            Number of resamples, to each of which `npmle` is fitted.
        rng : int or numpy.random.Generator, optional
            Seed or generator.

        Returns
        -------
        Interval or Intervals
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
        results, notes = Intervals(), doubts(problem)
        for point in _as_points(at):
            values = target.transform(target.tilted_ratio(problem.tilted, point)(refits))
            endpoints = Endpoints(*bootstrap.percentiles(values, level), notes=notes)
            results.append(labelled(problem, target.name, point, "bootstrap", level, endpoints))
        issue_warnings(all_notes(results))
        return results if _is_sequence(at) else results[0]

    def summary(self, *, method: str = "floc", level: float = 0.95) -> "pd.DataFrame":
        """Tabulate intervals for the estimands that are most often reported.

        Parameters
        ----------
        method, level
            As in `interval`, but the method cannot be ``"step"``.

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
        choice = MethodChoice(name=method, level=level)
        results: dict[str, Interval | InputError] = {}
        for estimand, at in SUMMARY.items():
            try:
                (results[estimand],) = self._intervals(estimand, at, choice)
            except InputError as refusal:
                if estimand != "omega":
                    raise
                results[estimand] = refusal
        issue_warnings(all_notes(r for r in results.values() if isinstance(r, Interval)))
        return summary_table(results, self.scores)

    def by_p_value(self, *, level: float = 0.95) -> "pd.DataFrame":
        """Tabulate how far significant results exaggerate, err in sign, cover and replicate.

        This gives type M and type S errors that allow for publication bias. Each row describes all
        the studies that were run with such a p-value, published or not. The table is our addition.
        It is by F-localization, so all its intervals hold at once.

        Parameters
        ----------
        level : float, default 0.95
            Confidence level.

        Returns
        -------
        pandas.DataFrame
            Rows for p from 0.05 to 0.01, from 0.01 to 0.001, below 0.001, and for all significant
            results. The first eight columns are the lower and upper limits of these estimands:

            - ``exaggeration``: the median of |estimate| / |true effect|, for the type M error.
            - ``sign_agreement``: the share with the right sign, or 1 minus the type S error.
            - ``conditional_coverage``: the share whose own 95% interval holds the true effect.
            - ``replication``: the share that an exact repeat confirms.

            The other columns say what was assumed, and hold any notes.

        Raises
        ------
        ClassRejected, InputError, SolverError
            As `interval` does.

        Examples
        --------
        If μ ~ N(0, 2²), the median significant result is 1.25 times its true effect.

        >>> import numpy as np
        >>> z = np.random.default_rng(1).normal(0, 5**0.5, size=5000)
        >>> row = Analysis(z).by_p_value().loc["all significant"]
        >>> print(row["exaggeration_lower"] < 1.25 < row["exaggeration_upper"])
        True
        """
        import pandas as pd

        choice, results = MethodChoice(name="floc", level=level), Intervals()
        for estimand in by_p_value.COLUMNS:
            for between in by_p_value.ROWS.values():
                results += self._intervals(estimand, None, choice, between, estimate=False)
        issue_warnings(all_notes(results))
        return pd.DataFrame(by_p_value.p_value_records(results)).set_index("p_value")

    def plot(
        self, ax: "Axes | None" = None, *, method: str = "floc", level: float = 0.95
    ) -> "Axes":
        """Plot the histogram of |z|, the fitted curve, and a band for all studies below the cutoff.

        For the band of an estimand, call `plot` on what `interval` returns for several points.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default a new figure is made.
        method, level
            For the band, as in `interval`. With ``"step"``, the figure instead shows the best fits
            with and without a jump at significance.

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
        from selective_eb.plotting import fit, step, style  # matplotlib is slow to load

        problem, (choice, _) = self._problem, MethodChoice.of(method, level)
        shows_jump = METHODS[method].omega_only
        if shows_jump:
            results = self._intervals("omega", None, choice)
        else:
            points = problem.assumptions.selection.points_below()
            results = self._intervals("normalized-density", points, choice, estimate=False)
        issue_warnings(all_notes(results))
        axes = style.axes_to_draw_on(ax)
        if shows_jump:
            step.plot_step(axes, self._functionals.method(choice).profile)
        else:
            band = np.array([(interval.lower, interval.upper) for interval in results])
            fit.plot_fit(axes, problem, band, level)
        style.label(axes, method, self.scores, problem.tilted.dictionary.name, all_notes(results))
        return axes

    def reset(self) -> None:
        """Make the next results independent of the calls before them, to the last digit.

        Each solve starts where the last one ended, which saves time and can move an endpoint within
        its tolerance. This forgets those starting points, and keeps the rest of the work.

        Examples
        --------
        >>> analysis = Analysis([2.3, 2.6, 3.4])
        >>> first, other = analysis.interval("err"), analysis.interval("edr")
        >>> analysis.reset()
        >>> analysis.interval("err") == first
        True
        """
        self._problem.forget_warm_starts()
        self._functionals = Functionals(self._problem)

    def _intervals(
        self,
        estimand: str | Estimand,
        at: float | Points | None,
        choice: MethodChoice,
        between: object = None,
        **options: Any,
    ) -> Intervals:
        """Compute intervals without issuing warnings, which each public call does once."""
        points = [point_or_range(point, between) for point in _as_points(at)]
        with isolated_highs_threads():
            return inference.intervals(self._functionals, estimand, points, choice, **options)

    def _notes_on_one_study(self, points: list[float], level: float) -> tuple[Note, ...]:
        """Check a question about a single study, and return the caveats of any answer to it."""
        problem = self._problem
        require_level(level)
        for point in points:
            replace(ESTIMANDS["replication"], name="An answer for one study").check(
                problem.tilted, point
            )
        if min(map(abs, points), default=np.inf) >= self.as_reported_from(level):
            return ()  # the answer does not use the class
        with isolated_highs_threads():
            problem.localization(1 - level)
            return caveats(problem, doubts(problem) + fit_notes(problem, level))


def _as_points(at: float | Points | None) -> list[float | None]:
    return [None] if at is None else as_vector(at, "at").tolist()


def _is_sequence(at: float | Points | None) -> bool:
    return np.asarray(at).ndim > 0
