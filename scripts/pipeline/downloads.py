"""The files that the pipeline can download."""

from collections.abc import Mapping
from typing import Any

from selective_eb_tools.corpora.fields import OUTCOMES, READABLE
from selective_eb_tools.corpora.sources import SOURCES, PinnedFile


def downloads(overrides: Mapping[str, Mapping[str, Any]]) -> dict[str, PinnedFile]:
    """Return each source by name, with the changes that the config's `sources` make."""
    pinned = SOURCES | {name: field.source for name, field in READABLE.items()} | OUTCOMES
    return {name: source.changed(**overrides.get(name, {})) for name, source in pinned.items()}
