"""R's default generator (Mersenne Twister, rejection sampling), to replay a seeded R script."""

from collections.abc import Iterable, Iterator

import numpy as np

_STATE_WORDS, _SCRAMBLES = 624, 51


def sample_int(seed: int, sizes: Iterable[int]) -> list[int]:
    """Return what R's `sample.int(size, 1) - 1` gives for each size after `set.seed(seed)`."""
    words = _high_words(seed)

    def below(size: int) -> int:
        bits = (size - 1).bit_length()
        while True:
            value = 0
            for _ in range(bits // 16 + 1):
                value = value << 16 | next(words)
            if (value := value & ((1 << bits) - 1)) < size:
                return value

    return [below(size) for size in sizes]


def _high_words(seed: int) -> Iterator[int]:
    """Yield the top 16 bits of each output, which is all that R's sampler uses."""
    key = []
    for _ in range(_SCRAMBLES + _STATE_WORDS):
        seed = (69069 * seed + 1) % 2**32
        key.append(seed)
    twister = np.random.MT19937()
    state = {"key": np.array(key[_SCRAMBLES:], dtype=np.uint32), "pos": _STATE_WORDS}
    twister.state = {"bit_generator": "MT19937", "state": state}  # type: ignore[typeddict-item]
    while True:
        yield from (twister.random_raw(65536) >> 16).tolist()
