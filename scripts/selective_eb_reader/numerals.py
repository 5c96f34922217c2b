"""Parse a number as it was written. `Decimal` keeps its digits, and its size below 1e-308.

A rounded number stands for all the values that round to it. Spreadsheets and R files drop trailing
zeros, so there 0.10 counts as 0.1, which is wider but still valid. A p-value of 0 means p < 0.005,
or less if more zeros are written.
"""

import re
import unicodedata
from decimal import Decimal

from selective_eb.errors import InputError

_DIGITS = r"(?:[1-9]\d{0,2}(?:,\d{3})+\.\d+|\d+(?:[.,]\d+)?|[.,]\d+)"
_POWER = r"10 ?(?:\^|\*\*)? ?[({]?(?:- ?|\+)\d{1,5}[)}]?|10 ?\^ ?\d{1,5}"
PLAIN = rf"(?:[-+] ?)?{_DIGITS}(?:e[-+]?\d{{1,5}})?"
# "10-50" is a range in a confidence interval, so only single values take powers of ten.
NUMBER = rf"(?:(?:[-+] ?)?{_DIGITS} ?[x*] ?(?:{_POWER})|(?:{_POWER})(?![.,]?\d)|{PLAIN})"

THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}(,\d{3})+")
_TIMES_TEN = re.compile(r"(?:^|[x*])10(?:\^|\*\*|(?=[-+({]))[({]?([-+]?\d+)[)}]?$")
_MID_DOT = re.compile(r"[·∙⋅](?<=\d.)(?=\d)")  # The Lancet's decimal point
_SIGNS = dict.fromkeys("−‐‑‒–—―", "-") | {"×": "x", "\u200b": ""}
_SIGNS |= dict.fromkeys("≤⩽", "<") | dict.fromkeys("≥⩾", ">")


def normalized(text: str) -> str:
    """Convert to lower case, with plain signs and spaces in place of typographic ones."""
    return plain_pair(text)[1].replace("<=", "<").replace(">=", ">")


def plain_pair(text: str) -> tuple[str, str]:
    """Return the text with plain signs, and a lower-case copy of the same length."""
    if not text.isascii():
        text = _MID_DOT.sub(".", unicodedata.normalize("NFKC", text))
        for sign, plain in _SIGNS.items():  # far quicker than str.translate
            text = text.replace(sign, plain)
    cased = " ".join(text.split()).replace("İ", "I")  # the one letter that grows in lower case
    return cased, cased.lower()


def numeral(text: str, decimal: str | None = None) -> Decimal:
    """Parse normalized text that matches NUMBER. `decimal` settles whether 1,234 is above 1000."""
    if text.replace(".", "", 1).isdecimal():
        return Decimal(text)
    text = text.replace(" ", "")
    if "." in text or text.count(",") > 1:
        text = text.replace(",", "")
    elif THOUSANDS.fullmatch(text) and decimal != ",":
        if decimal is None:
            raise InputError(f"the comma in {text} may mark decimals or thousands")
        text = text.replace(",", "")
    text = _TIMES_TEN.sub(r"e\1", text.replace(",", "."))
    return Decimal("1" + text if text.startswith("e") else text)


def half_unit(number: Decimal) -> Decimal:
    """Return how far rounding to the written digits can have moved a number."""
    return Decimal(5).scaleb(int(number.as_tuple().exponent) - 1)
