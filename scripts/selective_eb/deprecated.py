"""Names that release 1.2 had and later ones changed. They still work, with a warning."""

import warnings
from collections.abc import Callable, Mapping
from functools import wraps
from typing import Any, TypeVar

_Class = TypeVar("_Class", bound=type)

# For each class, the old name of an attribute or method, and its name today.
_ATTRIBUTES = {
    "Dictionary": {"each": "per_component", "notes_on_reach": "_limit_notes", "reach": "z_limit"},
    "Estimand": {"then": "transform", "tilted": "tilted_ratio"},
    "Scores": {
        "at_bin_edges": "nearest_bin_edges",
        "drawn": "one_per_study",
        "face": "face_value",
        "least": "smallest",
        "mass": "weight",
        "most": "largest",
    },
}
# Likewise for the keywords of each method.
_KEYWORDS = {
    "Dictionary": {"__init__": {"reach": "z_limit"}},
    "Estimand": {
        "__init__": {"then": "transform"},
        "check": {"space": "tilted"},
        "ratio": {"space": "tilted"},
        "tilted_ratio": {"space": "tilted"},
    },
    "Scores": {
        "__init__": {"drawn": "one_per_study", "face": "face_value", "weight": "study_weight"}
    },
}


def accepts_old_names(cls: _Class) -> _Class:
    """Give a public class its old attributes and keywords."""
    for old, new in _ATTRIBUTES[cls.__name__].items():
        setattr(cls, old, _old_attribute(old, new))
    for method, renamed in _KEYWORDS[cls.__name__].items():
        setattr(cls, method, _with_old_keywords(getattr(cls, method), renamed))
    return cls


def _old_attribute(old: str, new: str) -> property:
    def get(self: object) -> Any:
        _warn(old, "the `notes` of an interval" if new.startswith("_") else f"`{new}`")
        return getattr(self, new)

    return property(get, doc="Deprecated. The manual's reference gives the name to use.")


def _with_old_keywords(method: Callable[..., Any], renamed: Mapping[str, str]) -> Any:
    @wraps(method)
    def call(*arguments: Any, **keywords: Any) -> Any:
        for old, new in renamed.items():
            if old in keywords:
                _warn(f"{old}=", f"`{new}=`")
                # The old name wins, since dataclasses.replace passes the new one as well.
                keywords[new] = keywords.pop(old)
        return method(*arguments, **keywords)

    return call


def _warn(old: str, replacement: str) -> None:
    warnings.warn(f"`{old}` is deprecated. Use {replacement}.", DeprecationWarning, stacklevel=3)
