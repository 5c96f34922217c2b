"""Intervals for one analysis, prior class, estimand and method."""

import sys
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from pipeline.job import log, run
from pipeline.samples import StoredSample
from selective_eb.arrays import evenly_spaced
from selective_eb.attempts import Points, empty_intervals, intervals_or_empty
from selective_eb.estimands.catalogue import argument_of
from selective_eb.notes import Note
from selective_eb.results import REJECTIONS, Interval
from selective_eb.summary import POWER_BINS
from selective_eb_tools.output.files import write_text
from selective_eb_tools.output.records import as_csv, records

_OUR_DIAGNOSTICS = ("barely-fits", "significant-only")
_NO_RESULTS = Note("unavailable", "The data have no results from the year of this analysis.")


def main(job: Any) -> None:
    sample, name = StoredSample.load(job.input.sample), job.wildcards
    intervals = _intervals(
        sample, name.prior, name.estimand, name.method, name.data, job.params.settings
    )
    for note in dict.fromkeys(note for interval in intervals for note in interval.notes):
        log.warning("%s", note)
        needs_attention = note.is_warning or note.kind in REJECTIONS
        if needs_attention and note not in sample.published.warnings:  # those were told already
            print(f"{name.analysis}, {name.estimand}: {note}", file=sys.stderr)
    if gaps := [interval.gap for interval in intervals if interval.gap is not None]:
        log.info("Each endpoint is a dual bound, at most %.1e from an attained value.", max(gaps))
    if name.data != "own":  # the paper's tables have none of our diagnostics; the log keeps them
        intervals = [_without_diagnostics(interval) for interval in intervals]
    write_text(job.output[0], as_csv(records(intervals, analysis=name.analysis)))


def _without_diagnostics(interval: Interval) -> Interval:
    notes = (note for note in interval.notes if note.kind not in _OUR_DIAGNOSTICS)
    return replace(interval, notes=tuple(notes))


def _intervals(
    sample: StoredSample,
    prior: str,
    estimand: str,
    method: str,
    data: str,
    given: Mapping[str, Any],
) -> list[Interval]:
    settings = sample.settings(method=method, level=given["level"], solver=given["solver"])
    points = _points(estimand, given)
    if sample.published.n == 0:
        empty = empty_intervals(sample.published, prior, settings, estimand, points, _NO_RESULTS)
        return [replace(each, prior=None) for each in empty] if method == "wald" else empty
    if method == "wald":  # ω₁ needs neither a class nor a method, so any will do
        prior, settings = "zcurve", replace(settings, method="floc")
    return intervals_or_empty(
        settings.analysis(sample.published, prior),
        settings,
        sample.estimand(estimand),
        points,
        estimate=data == "own",  # the paper gives none
        **given["options"],
    )


def _points(estimand: str, given: Mapping[str, Any]) -> Points:
    if estimand == "power-bin":
        return POWER_BINS
    if given["curve"] is None:
        return given["at"] or [None]
    if argument_of(estimand) is None:
        return [None]
    curve = evenly_spaced(0, given["curve"]["z_max"], given["curve"]["z_step"])
    return sorted({*given["at"], *curve})


if __name__ == "__main__":
    run(main)
