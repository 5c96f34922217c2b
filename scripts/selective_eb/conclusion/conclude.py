"""`conclude`: from published results to one conclusion."""

import warnings
from collections.abc import Sequence
from dataclasses import replace
from typing import Unpack

from selective_eb.analysis import AnalysisOptions, Data
from selective_eb.conclusion import rules, wording
from selective_eb.conclusion.evidence import Evidence, gather
from selective_eb.conclusion.results import Conclusion, Finding, findings
from selective_eb.errors import InputError, require_choice, require_level
from selective_eb.methods.registry import require_general, require_method
from selective_eb.model.assumptions import Assumptions
from selective_eb.model.prior_classes import CLASS_NAMES, PAPER_CLASSES
from selective_eb.notes import Note, ignore_warnings, issue_warnings
from selective_eb.results import Interval, Intervals, all_notes
from selective_eb.settings import Settings


def conclude(
    z: Data,
    *,
    prior: str | Sequence[str] = PAPER_CLASSES,
    method: str = "floc",
    level: float = 0.95,
    **assumptions: Unpack[AnalysisOptions],
) -> Conclusion:
    """Say what a literature shows about publication bias, evidential value, replication and power.

    This is the conclusion of ``selective-eb report`` and of the app, and our addition. Unless you
    name a narrower class, it assumes nothing about the true effects.

    Parameters
    ----------
    z : array_like, Scores or Corpus
        The published results, with the non-significant ones if you have them. Pass what `read`
        returns to get Egger's test too.
    prior : str or sequence of str, optional
        The prior classes to try. The default is ``"normal-scale"``, ``"unimodal"`` and ``"all"``.
        The ranges use the class that assumes least among those that fit the data. Publication
        bias is always judged under ``"all"``.
    method : {"floc", "amari", "likelihood"}, default "floc"
        For the ranges. With the default, the replication rate is by AMARI if the values are exact,
        and at least 10 results are used, or 30 studies if they have several rows. It is not by
        AMARI under `omega` or `selection_ratio`.
    level : float, default 0.95
        Confidence level. Egger's test counts as significant below 1 − `level`.
    **assumptions
        `cutoff`, `upper_cutoff`, `lump_below`, `selection_ratio`, `omega`, `grid` and `solver`, as
        in `Analysis`. No range is given under an assumption that the data contradict.

    Returns
    -------
    Conclusion

    Raises
    ------
    InputError
        If an argument is invalid, or no result is strong enough to use.

    Warns
    -----
    SelectiveEBWarning
        For each doubt about the data or an assumption.

    Examples
    --------
    A simulated literature publishes a fifth of its non-significant results:

    >>> import numpy as np
    >>> import selective_eb as seb
    >>> rng = np.random.default_rng(1)
    >>> z = rng.normal(0, 2, size=2000)
    >>> conclusion = seb.conclude(z[(abs(z) >= 1.96) | (rng.random(2000) < 0.2)])
    >>> conclusion.bias.verdict, conclusion.bias.reason
    ('shown', 'jump')
    >>> conclusion.bias.intervals[0].lower > 1
    True
    """
    priors = [prior] if isinstance(prior, str) or not isinstance(prior, Sequence) else list(prior)
    if not priors:
        raise InputError('`prior=` names no class. Give one, such as `prior="all"`.')
    for name in priors:
        require_choice("prior class", name, CLASS_NAMES)
    require_level(level)
    solver = assumptions.pop("solver", "highs")
    given = {name: value for name, value in assumptions.items() if value is not None}
    settings = Settings(Assumptions(**given), method, level, solver)  # type: ignore[arg-type]
    require_method(method, settings.assumptions)
    require_general(method)
    with warnings.catch_warnings():
        ignore_warnings()  # only those of the conclusion itself are issued
        analyses = {name: settings.analysis(z, name) for name in priors}
        conclusion = decide(gather(z, analyses, settings))
    of_findings = [note for each in findings(conclusion).values() for note in each.notes]
    issue_warnings([*conclusion.notes, *of_findings])
    return conclusion


def decide(evidence: Evidence) -> Conclusion:
    """Apply the rules to the evidence, and put their outcome into words."""
    rates = evidence.rates
    refuted = [Note(note.kind, note, is_warning=True) for note in evidence.contradictions]
    notes = [*evidence.doubts, *refuted, *(rates.edr.notes if rates else ())]
    notes += wording.on_the_strict_cutoff(evidence)
    found = _findings(evidence)
    if rules.tells_too_little(evidence):
        answer = _joined(wording.on_too_little(evidence), wording.on_the_funnel("", evidence))
        for name, each in found.items():
            found[name] = replace(
                each,
                question=wording.EVERYTHING,
                answer=answer,
                verdict="cannot tell" if each.verdict else None,
                reason="too-little",
            )
    return Conclusion(
        **found,
        small_studies=evidence.small_studies,
        premise=wording.premise(evidence),
        small_print=wording.small_print(evidence),
        notes=tuple(dict.fromkeys(notes)),
        synthetic=evidence.scores.synthetic,
    )


def _findings(evidence: Evidence) -> dict[str, Finding]:
    def finding(question: str, reason: str, answer: str, intervals: list[Interval]) -> Finding:
        has_verdict = question in (wording.BIAS, wording.EVIDENTIAL_VALUE)
        return Finding(
            question=question,
            answer=answer,
            verdict=rules.verdict(reason) if has_verdict else None,
            reason=reason,
            intervals=Intervals(intervals),
            notes=tuple(all_notes(intervals)),
            synthetic=evidence.scores.synthetic,
        )

    rates, err, edr = evidence.rates, [], []
    if rates:
        err, edr = [rates.err], [rates.edr, *filter(None, [rules.power_if_near_zero(rates)])]
    bias, strength = rules.on_bias(evidence), rules.on_evidential_value(evidence)
    replication, power = rules.on_replication(evidence), rules.on_power(evidence)
    on_bias = _joined(
        wording.on_bias(bias, evidence), wording.on_the_funnel(rules.verdict(bias), evidence)
    )
    return {
        "bias": finding(wording.BIAS, bias, on_bias, evidence.bias.usable if evidence.bias else []),
        "evidential_value": finding(
            wording.EVIDENTIAL_VALUE, strength, wording.on_evidential_value(strength), err
        ),
        "replication": finding(
            wording.REPLICATION if rates else wording.BOTH_RATES,
            replication,
            wording.on_replication(replication, evidence),
            err,
        ),
        "power": finding(
            wording.POWER if rates else wording.BOTH_RATES,
            power,
            wording.on_power(power, evidence),
            edr,
        ),
    }


def _joined(*sentences: str) -> str:
    return " ".join(filter(None, sentences))
