"""How a message names an option, so that each front end can put it in its own terms.

A message writes options as Python keywords between backticks, always with an equals sign:
`cutoff=`, `prior="all"` or `study="doi", per_study="pooled"`. A word in capitals stands for a value
that the user must choose, as in `scale=COLUMN`. Python shows the message as it is. The command line
and the app pass it through `reword`.
"""

import json
import re
from collections.abc import Callable, Mapping
from typing import TypeAlias

# Each option's value as text. It is "" if the message gives none, and True for a switch.
Mention: TypeAlias = Mapping[str, str | bool]

_KEYWORD = r'([a-z_]+)=("(?:[^"\\\x00-\x1f]|\\["\\bfnrt]|\\u[0-9a-f]{4})*"|[-+\w.]*)'
_MENTION = re.compile(rf"`{_KEYWORD}(?:, {_KEYWORD})*`")


def mention(options: Mapping[str, str | float | None]) -> str:
    """Write options for a message. An option whose value is None is only named."""
    keywords = []
    for name, value in options.items():
        if value is None:
            keywords.append(f"{name}=")
        elif isinstance(value, str):
            keywords.append(f"{name}={json.dumps(value, ensure_ascii=False)}")
        else:
            keywords.append(f"{name}={value}")
    return f"`{', '.join(keywords)}`"


def mentions(message: str) -> list[Mention]:
    """Return each mention of options in the message."""
    return [_options(match) for match in _MENTION.finditer(message)]


def reword(message: str, wording: Callable[[Mention], str]) -> str:
    """Replace each mention of options in the message by what `wording` returns for it."""
    return _MENTION.sub(lambda match: wording(_options(match)), message)


def _options(match: re.Match[str]) -> Mention:
    return {name: _value(text) for name, text in re.findall(_KEYWORD, match[0])}


def _value(text: str) -> str | bool:
    if text.startswith('"'):
        return str(json.loads(text))
    return True if text == "True" else text
