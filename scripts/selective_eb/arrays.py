"""Validate user input and convert it to arrays."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from selective_eb.errors import InputError

Array: TypeAlias = NDArray[Any]
Seed: TypeAlias = int | np.random.Generator | None


def as_vector(values: ArrayLike, name: str, *, allow_infinite: bool = False) -> Array:
    """Convert to a one-dimensional array of floats. Errors call the argument `name`."""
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
    """Convert `size` labels to the integers 0, 1, …, in the sorted order of the labels."""
    values = np.asarray(labels)
    if values.shape != (size,):
        raise InputError(f"{name} needs one label for each of the {size} results.")
    if values.dtype == object:  # mixed types cannot be sorted
        values = values.astype(str)
    if values.dtype.kind in "Uf":  # only text and floats can be missing
        missing = np.isin(values.astype(str), ["", "nan", "None", "<NA>"])
        if missing.any():
            raise InputError(f"{name}[{missing.argmax()}] is missing. Give every result a label.")
    return np.unique(values, return_inverse=True)[1]


def sort_into_groups(keys: list[Array]) -> tuple[Array, Array]:
    """Return the order that sorts rows by the keys, and where each run of equal rows starts."""
    # Sorting by the first key alone is many times faster than lexsort, and usually enough.
    order = np.argsort(keys[0])

    def differs_from_previous(key: Array) -> Array:
        ordered = key[order]
        return np.append(True, ordered[1:] != ordered[:-1])[: len(order)]

    starts_group = differs_from_previous(keys[0])
    unsorted = np.any([differs_from_previous(key) & ~starts_group for key in keys[1:]], axis=0)
    if unsorted.any():
        group = np.cumsum(starts_group)
        tied = np.isin(group, group[unsorted])
        order[tied] = order[tied][np.lexsort([key[order[tied]] for key in reversed(keys)])]
        starts_group = np.any([differs_from_previous(key) for key in keys], axis=0)
    return order, np.flatnonzero(starts_group)


def evenly_spaced(first: float, last: float, step: float) -> list[float]:
    """Return first, first + step, … up to last, rounded so that 0.1 + 0.2 equals 0.3."""
    count = int((last - first) / step + 1e-9) + 1
    return [round(first + i * step, 10) for i in range(count)]
