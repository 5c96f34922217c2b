"""What the commands do alike."""

from argparse import Namespace
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from selective_eb.cli.console import tell
from selective_eb.corpora.named import ABOUT, named_corpus
from selective_eb.errors import InputError
from selective_eb.inference import Inference
from selective_eb.output.records import SYNTHETIC_NOTICE
from selective_eb.reading.account import Corpus, account
from selective_eb.reading.corpus import read


def is_named(source: str) -> bool:
    return source in ABOUT and not Path(source).is_file()


def load(
    source: str, args: Namespace, flags: Mapping[str, Any], quiet_if_named: bool = False
) -> Corpus:
    """A file or a named corpus, with an account of its rows on standard error."""
    named = is_named(source)
    corpus = (
        named_corpus(source, flags, args.medline_draw, tell) if named else read(source, **flags)
    )
    if not (named and quiet_if_named):
        for note in [SYNTHETIC_NOTICE] * corpus.synthetic + list(corpus.notes):
            tell(note)
        for entry in account(corpus, args.settings.selection):
            tell(
                f"{entry.count:>12,}  {entry.label}"
                + (f" ({entry.detail})" if entry.detail else "")
            )
    return corpus


def analyses(corpus: Corpus, args: Namespace) -> dict[str, Inference]:
    try:
        return {prior: args.settings.inference(corpus.scores, prior) for prior in args.prior}
    except InputError as error:
        raise InputError(f"{corpus.source}: {error}") from None
