"""Compare the headings of columns, take them apart, and refer to them."""

import re
from collections.abc import Sequence

from selective_eb.errors import InputError
from selective_eb_reader.numerals import normalized

_RUN_TOGETHER = re.compile(
    r"^(?:se|var|v)(?=log|ln|beta|coef|(?:[bdgz]|zr|es|smd)$)|^[bdg](?=(?:se|var)$)"
)


def simplified(name: str) -> str:
    """Return a name in lower case, without spaces or punctuation."""
    return re.sub(r"[\W_]", "", normalized(name[:200]))


def words_of(name: str) -> str:
    """Split a name into words, so that seTE and SE_TE give "se te", and vg gives "v g"."""
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name[:200])
    words = re.sub(r"[\W_]+", " ", normalized(parted)).strip()
    return _RUN_TOGETHER.sub(r"\g<0> ", words)


def without(word: str, words: str) -> str | None:
    """Return the other words run together, or None if `word` is not among them."""
    rest, found = re.subn(rf"\b(?:{word})\b", "", words, count=1)
    return rest.replace(" ", "") if found else None


def arm_label(part: str, name: str) -> str | None:
    """Return what is left of a name without the part, as "1i" is left of sd1i."""
    if (rest := without(part, words_of(name))) is not None:
        return rest
    joined = re.fullmatch(f"(?:{part})(.+)|(.+?)(?:{part})", simplified(name))
    return joined[1] or joined[2] if joined else None


def find(header: Sequence[str], name: str) -> int:
    """Locate a column by its exact name, its position from 1, or its name in simplified form."""
    if name not in header and name.isdecimal() and 1 <= int(name) <= len(header):
        return int(name) - 1
    for form in (str, simplified):
        places = [i for i, column in enumerate(header) if column and form(column) == form(name)]
        if len(places) > 1:
            raise InputError(
                f"{len(places)} columns are called {name!r}. Give the position of one instead: "
                + " or ".join(str(i + 1) for i in places)
                + "."
            )
        if places:
            return places[0]
    raise InputError(f"There is no column {name!r}. {listing(header)}")


def as_argument(header: Sequence[str], place: int) -> str:
    """Refer to a column by its name, or by its position if a shell could misread the name."""
    name = header[place]
    if header.count(name) > 1 or not re.fullmatch(r"[\w.][\w .()/+-]*", name):
        return str(place + 1)
    return name


def listing(header: Sequence[str]) -> str:
    """List the columns for an error message."""
    if not any(header):
        return f"The file has no header, so its columns are 1 to {len(header)}."
    names = [repr(name[:40]) for name in header if name]
    return f"The columns are {', '.join(names[:40])}{', …' if len(names) > 40 else ''}."
