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
