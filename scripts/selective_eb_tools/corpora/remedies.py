"""Find out what would make a rejected class fit, by trying other options."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import product
from typing import Any

from selective_eb.errors import InputError, SolverError
from selective_eb.keywords import mention
from selective_eb.methods.extensions.diagnostics import own_threshold
from selective_eb.settings import Settings
from selective_eb_reader.account import Corpus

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
        self._remedies: dict[str, str] = {}  # by class
        self._changes: dict[str, dict[str, Any]] = {}  # each in words, and the options that it sets
        if corpus.likely_study:
            pooling = {"study": corpus.likely_study, "per_study": "pooled"}
            self._changes[mention(pooling)] = pooling
        if not (given.get("rounding") or corpus.scores.is_histogram):
            words = "`rounding=True`"
            if "no_rounding" in given:
                words += " in place of `no_rounding=True`"
            self._changes[words] = {"rounding": True, "no_rounding": False}

    def advice(self, priors: Iterable[str], name: Callable[[str], str] = repr) -> str:
        """Say what would make each class fit, once for all that share a remedy.

        `name` gives the name by which the reader knows a class.
        """
        by_remedy: dict[str, list[str]] = {}
        for prior in priors:
            if prior not in self._remedies:
                self._remedies[prior] = self._remedy(prior)
            by_remedy.setdefault(self._remedies[prior], []).append(name(prior))
        return " ".join(self._in_words(remedy, names) for remedy, names in by_remedy.items())

    def _in_words(self, remedy: str, names: Sequence[str]) -> str:
        if remedy and len(names) == 1:
            return f"We found that {names[0]} fits {remedy}."
        if remedy:
            return f"We found that {', '.join(names[:-1])} and {names[-1]} fit {remedy}."
        either = " or ".join(names)
        if self._corpus.rows_read > _MAX_ROWS:
            untried = ", ".join([*self._changes, "a higher `cutoff=`"])
            return f"The file is too large for us to try what makes {either} fit. Try: {untried}."
        return (
            f"We tried higher cutoffs and other ways to read the file, and none makes {either} fit."
        )

    def _remedy(self, prior: str) -> str:
        """Name the mildest change that works, if any. Other readings come before other cutoffs."""
        settings, own = self._settings, self._settings.assumptions
        if own.omega:
            analysis = settings.analysis(self._corpus.scores, prior)
            if analysis.goodness_of_fit(settings.level).fits:
                return "without `omega=`"
        if self._corpus.rows_read > _MAX_ROWS:
            return ""
        threshold = own_threshold(self._corpus.scores, own.cutoff)
        higher = [threshold] if threshold else _HIGHER_CUTOFFS
        cutoffs = [own.cutoff, *(c for c in higher if own.cutoff < c < own.upper_cutoff)]
        none_each_and_all = [(), *((change,) for change in self._changes), tuple(self._changes)]
        for cutoff, changes in product(cutoffs, dict.fromkeys(none_each_and_all)):
            needed = list(changes)
            if cutoff > own.cutoff:
                needed.append(f"`cutoff={cutoff:g}`")
            if needed and self._fits(prior, cutoff, changes):
                return f"with {' '.join(needed)}"
        return ""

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
