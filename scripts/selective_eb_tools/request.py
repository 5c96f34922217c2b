"""What a user asks for. The command line and the app both build this, and the work follows it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from selective_eb.analysis import Analysis
from selective_eb.errors import require_choice, require_level
from selective_eb.estimands.catalogue import as_estimand
from selective_eb.methods.registry import require_method
from selective_eb.model.prior_classes import CLASS_NAMES
from selective_eb.settings import Settings
from selective_eb_reader.account import Corpus
from selective_eb_reader.files.kept import KeptFile
from selective_eb_reader.options import READER_FLAGS
from selective_eb_reader.rows import errors_naming
from selective_eb_tools.wording.flags import as_words


@dataclass(frozen=True, kw_only=True)
class Request:
    """A source of results, how to read it, and what to assume. Invalid settings are refused."""

    source: str | KeptFile  # a file, or the name of a corpus
    reader: Mapping[str, Any] = field(default_factory=dict)  # the reader's options that are given
    settings: Settings = field(default_factory=Settings)
    priors: tuple[str, ...] = ()  # if there are none, the work chooses
    carry_over: float | None = None
    medline_draw: str = "authors"

    def __post_init__(self) -> None:
        require_level(self.settings.level)
        for prior in self.priors:
            require_choice("prior class", prior, CLASS_NAMES)
        require_method(self.settings.method, self.settings.assumptions)
        as_estimand("replication", carry_over=self.carry_over)

    def analyses(self, corpus: Corpus, default: Sequence[str]) -> dict[str, Analysis]:
        """Set up an analysis under each class that is asked for, or else the default ones."""
        with errors_naming(corpus.source):
            return {
                prior: self.settings.analysis(corpus, prior) for prior in self.priors or default
            }

    def options(self) -> dict[str, Any]:
        """Return the keywords that differ from their defaults, in a fixed order."""
        reader = {name: self.reader[name] for name in sorted(self.reader, key=READER_FLAGS.index)}
        given, usual = self._keywords(), Request(source="")._keywords()
        return reader | {k: value for k, value in given.items() if value != usual[k]}

    def words(self) -> list[str]:
        """Return the flags that ask a command for the same."""
        return as_words(self.options())

    def _keywords(self) -> dict[str, Any]:
        settings = {name: getattr(self.settings, name) for name in ("method", "level", "solver")}
        others = {"carry_over": self.carry_over, "medline_draw": self.medline_draw}
        assumed = dict(vars(self.settings.assumptions))
        if bounds := assumed["omega"]:
            assumed["omega"] = ",".join(f"{end:.15g}" for end in bounds).removesuffix(",inf")
        return {"prior": ",".join(self.priors), **assumed, **settings, **others}
