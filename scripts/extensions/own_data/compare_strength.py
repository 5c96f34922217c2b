"""Whether significant results are stronger in one group of a user's corpus, or later."""

from dataclasses import replace
from typing import Any

from pipeline.job import run, tell
from pipeline.samples import StoredSample
from selective_eb.errors import InputError
from selective_eb_reader.corpus import read_source
from selective_eb_reader.options import Options
from selective_eb_tools.comparison.result import COLUMNS, comparison_records
from selective_eb_tools.comparison.strength import between_groups, over_time
from selective_eb_tools.output.files import write_text
from selective_eb_tools.output.records import as_csv


def main(job: Any) -> None:
    sample, options = StoredSample.load(job.input.sample), dict(job.params.options)
    options.pop("synthetic", None)
    corpus = replace(read_source(job.input.file, Options(**options)), synthetic=sample.synthetic)
    settings, pairs = sample.settings(**job.params.settings), []
    if "by" in options:
        try:
            pairs += between_groups(corpus, settings.selection, settings.level)
        except InputError as refusal:  # the groups' own intervals may be all that is wanted
            tell(f"{job.wildcards.analysis}: no groups are compared. {refusal}")
    if "trend" in options:
        pairs += over_time(corpus, settings.selection, settings.level)
    write_text(job.output[0], as_csv(comparison_records(pairs), COLUMNS))


if __name__ == "__main__":
    run(main)
