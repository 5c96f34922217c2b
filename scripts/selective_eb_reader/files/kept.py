"""A file that is decoded only once, for a program that reads it with many choices of columns."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

_T = TypeVar("_T")


@dataclass(frozen=True, eq=False)
class KeptFile:
    """A file that will not change. Messages call it by `name`."""

    name: str
    path: Path
    _results: dict[Hashable, Any] = field(default_factory=dict, init=False, repr=False)

    def __str__(self) -> str:
        return self.name

    def __fspath__(self) -> str:
        return str(self.path)

    def once(self, step: Callable[..., _T], *arguments: Hashable) -> _T:
        """Take a step of decoding, or return what it gave before."""
        key = step, arguments
        if key not in self._results:
            self._results[key] = step(*arguments)
        result: _T = self._results[key]
        return result
