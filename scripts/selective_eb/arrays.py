"""Array types, and the one door through which users' numbers become arrays."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from selective_eb.errors import InputError

Array: TypeAlias = NDArray[Any]
Seed: TypeAlias = int | np.random.Generator | None


def as_vector(values: ArrayLike, name: str, *, allow_infinite: bool = False) -> Array:
    try:
        vector = np.atleast_1d(np.asarray(values, dtype=float))
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be numbers: {error}.") from None
    if vector.ndim != 1:
        raise InputError(f"{name} must be one-dimensional, not of shape {vector.shape}.")
    bad = np.isnan(vector) if allow_infinite else ~np.isfinite(vector)
    if bad.any():
        first = int(bad.argmax())
        raise InputError(f"{name}[{first}] is {vector[first]}. Remove or correct such values.")
    return vector


def as_codes(labels: ArrayLike, name: str, size: int) -> Array:
    """Whole numbers that follow the labels' order."""
    values = np.asarray(labels)
    if values.shape != (size,):
        raise InputError(f"{name} needs one label for each of the {size} results.")
    texts = values.astype(str) if values.dtype.kind in "OUf" else values
    if texts.dtype.kind == "U" and (absent := np.isin(texts, ["", "nan", "None", "<NA>"])).any():
        raise InputError(f"{name}[{absent.argmax()}] is missing. Give every result a label.")
    return np.unique(texts if values.dtype.kind == "O" else values, return_inverse=True)[1]


def sorted_runs(keys: list[Array]) -> tuple[Array, Array]:
    """The order that sorts by all keys, and where in it each run of equal rows begins."""
    order = np.argsort(keys[0])  # many times faster than lexsort, and usually enough

    def changes(key: Array) -> Array:
        ordered = key[order]
        return np.append(True, ordered[1:] != ordered[:-1])[: len(order)]

    first = changes(keys[0])
    unsettled = np.any([changes(key) & ~first for key in keys[1:]], axis=0)
    if unsettled.any():
        run = np.cumsum(first)
        tied = np.isin(run, run[unsettled])
        order[tied] = order[tied][np.lexsort([key[order[tied]] for key in reversed(keys)])]
        first = np.any([changes(key) for key in keys], axis=0)
    return order, np.flatnonzero(first)
