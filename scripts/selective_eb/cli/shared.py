"""What the three commands do alike."""

from argparse import Namespace

from selective_eb.analysis import Analysis
from selective_eb.cli.main import tell
from selective_eb.cli.options import READER_FLAGS
from selective_eb.errors import InputError
from selective_eb.output.records import SYNTHETIC_NOTICE
from selective_eb.reading.account import Corpus, account
from selective_eb.reading.corpus import read


def read_and_account(file: str, args: Namespace) -> Corpus:
    corpus = read(file, seed=args.seed, **{flag: getattr(args, flag) for flag in READER_FLAGS})
    for note in [SYNTHETIC_NOTICE] * corpus.synthetic + list(corpus.notes):
        tell(note)
    for entry in account(corpus, args.selection):
        tell(f"{entry.count:>12,}  {entry.label}" + (f" ({entry.detail})" if entry.detail else ""))
    return corpus


def analyses(corpus: Corpus, args: Namespace) -> dict[str, Analysis]:
    flags = {f: getattr(args, f) for f in ("cutoff", "upper_cutoff", "lump_below", "solver")}
    try:
        return {prior: Analysis(corpus.scores, prior=prior, **flags) for prior in args.prior}
    except InputError as error:
        raise InputError(f"{corpus.source}: {error}") from None
