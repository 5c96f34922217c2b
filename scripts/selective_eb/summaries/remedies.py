"""What would make a rejected class fit. Advice is tried first, but for very large files."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import product
from typing import Any

from selective_eb.errors import InputError, SolverError
from selective_eb.reading.account import Corpus
from selective_eb.summaries.settings import Settings

_CUTOFFS = (2.24, 2.58, 3.0)
_MOST_ROWS = 200_000  # beyond these, reading again takes minutes


class Remedies:
    """`read` gives the corpus under other values of the reader's options, which are now `given`."""

    def __init__(
        self,
        corpus: Corpus,
        settings: Settings,
        given: Mapping[str, Any],
        read: Callable[[Mapping[str, Any]], Corpus],
    ) -> None:
        self._settings = settings
        self._changes: dict[str, dict[str, Any]] = {}
        if corpus.likely_study:
            words = f"--study {corpus.likely_study} --per-study pooled"
            self._changes[words] = {"study": corpus.likely_study.strip('"'), "per_study": "pooled"}
        if not (given.get("rounding") or corpus.scores.is_histogram):
            words = "--rounding" + " in place of --no-rounding" * ("no_rounding" in given)
            self._changes[words] = {"rounding": True, "no_rounding": False}

        @cache
        def under(flags: tuple[str, ...]) -> Corpus:
            changes = {key: v for words in flags for key, v in self._changes[words].items()}
            return read({**given, **changes}) if flags else corpus

        self._under = under

    def advice(self, prior: str) -> str:
        """The mildest change: the reader's flags come before a higher cutoff."""
        own = self._settings.assumptions
        if own.omega:
            inference = self._settings.inference(self._under(()).scores, prior)
            if inference.goodness_of_fit(self._settings.level).fits:
                return f"We tried: {prior} fits without --omega."
        if self._under(()).rows_read > _MOST_ROWS:
            untried = ", ".join([*self._changes, "a higher --cutoff"])
            return f"The file is too large for us to try what makes {prior} fit. Try: {untried}."
        cutoffs = [own.cutoff, *(c for c in _CUTOFFS if own.cutoff < c < own.upper_cutoff)]
        singles = [(words,) for words in self._changes]
        for cutoff, flags in product(cutoffs, dict.fromkeys([(), *singles, (*self._changes,)])):
            words = [*flags, *[f"--cutoff {cutoff:g}"] * (cutoff > own.cutoff)]
            with suppress(InputError, SolverError):  # such as a flag that the corpus does not take
                other = replace(self._settings, assumptions=replace(own, cutoff=cutoff))
                inference = other.inference(self._under(flags).scores, prior)
                if words and inference.problem.fits(1 - other.level):
                    return f"We tried: {prior} fits with {' '.join(words)}."
        return f"We tried other readings and higher cutoffs, and none makes {prior} fit."
