"""Find out what would make a rejected class fit, by trying other options."""

from collections.abc import Callable, Mapping
from itertools import product
from typing import Any

from selective_eb.errors import InputError, SolverError
from selective_eb.keywords import mention
from selective_eb.methods.extensions.diagnostics import own_threshold
from selective_eb_reader.account import Corpus
from selective_eb_tools.summaries.settings import Settings

_HIGHER_CUTOFFS = (2.24, 2.58, 3.0)
_MAX_ROWS = 200_000  # beyond this, reading the file again takes minutes


class Remedies:
    """Advice for a corpus that was read with the options `given`. `read` reads it with others."""

    def __init__(
        self,
        corpus: Corpus,
        settings: Settings,
        given: Mapping[str, Any],
        read: Callable[[Mapping[str, Any]], Corpus],
    ) -> None:
        self._corpus, self._settings, self._given, self._read = corpus, settings, given, read
        self._corpora: dict[tuple[str, ...], Corpus] = {(): corpus}
        self._changes: dict[str, dict[str, Any]] = {}  # each in words, and the options that it sets
        if corpus.likely_study:
            pooling = {"study": corpus.likely_study, "per_study": "pooled"}
            self._changes[mention(pooling)] = pooling
        if not (given.get("rounding") or corpus.scores.is_histogram):
            words = "`rounding=True`"
            if "no_rounding" in given:
                words += " in place of `no_rounding=True`"
            self._changes[words] = {"rounding": True, "no_rounding": False}

    def advice(self, prior: str) -> str:
        """Name the mildest change that works. Another reading comes before a higher cutoff."""
        settings, own = self._settings, self._settings.assumptions
        if own.omega:
            analysis = settings.analysis(self._corpus.scores, prior)
            if analysis.goodness_of_fit(settings.level).fits:
                return f"We tried: {prior} fits without `omega=`."
        if self._corpus.rows_read > _MAX_ROWS:
            untried = ", ".join([*self._changes, "a higher `cutoff=`"])
            return f"The file is too large for us to try what makes {prior} fit. Try: {untried}."
        threshold = own_threshold(self._corpus.scores, own.cutoff)
        higher = [threshold] if threshold else _HIGHER_CUTOFFS
        cutoffs = [own.cutoff, *(c for c in higher if own.cutoff < c < own.upper_cutoff)]
        none_each_and_all = [(), *((change,) for change in self._changes), tuple(self._changes)]
        for cutoff, changes in product(cutoffs, dict.fromkeys(none_each_and_all)):
            needed = list(changes)
            if cutoff > own.cutoff:
                needed.append(f"`cutoff={cutoff:g}`")
            if needed and self._fits(prior, cutoff, changes):
                return f"We tried: {prior} fits with {' '.join(needed)}."
        return f"We tried other readings and higher cutoffs, and none makes {prior} fit."

    def _fits(self, prior: str, cutoff: float, changes: tuple[str, ...]) -> bool:
        try:
            if changes not in self._corpora:
                options = dict(self._given)
                for change in changes:
                    options |= self._changes[change]
                self._corpora[changes] = self._read(options)
            settings = self._settings.assuming(cutoff=cutoff)
            return settings.analysis(self._corpora[changes].scores, prior).fits(settings.level)
        except (InputError, SolverError):  # for example, a flag that a named corpus does not take
            return False
