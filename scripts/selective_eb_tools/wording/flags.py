"""Options as the command line writes them, in messages and in commands."""

import re
import shlex
import sys
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from selective_eb.keywords import Mention, reword
from selective_eb.notes import Note


def flag(name: str) -> str:
    """Return the flag for a keyword."""
    return "--" + name.replace("_", "-")


def as_flags(message: str) -> str:
    """Name the options in a message by their flags."""
    return reword(message, typed)


def typed(options: Mention) -> str:
    """Write options as they are typed in a terminal."""
    words = []
    for name, value in options.items():
        if isinstance(value, bool) or not value:
            words.append(flag(name))
        else:
            separator = "=" if value.startswith("-") else " "  # it would be taken for a flag
            words.append(flag(name) + separator + _for_any_shell(value))
    return " ".join(words)


def one_by_one(options: Mapping[str, Any]) -> list[tuple[str, Any]]:
    """List each option with its value. One with a list of values comes once for each."""
    return [
        (name, value)
        for name, given in options.items()
        for value in (given if isinstance(given, list | tuple) else [given])
    ]


def as_words(options: Mapping[str, Any]) -> list[str]:
    """Return the arguments of a command that stand for these keywords."""
    words = []
    for name, value in one_by_one(options):
        text = f"{value:.15g}" if isinstance(value, float) else str(value)
        if value is True:
            words.append(flag(name))
        elif text.startswith("-"):  # which would be taken for a flag
            words.append(f"{flag(name)}={text}")
        else:
            words += [flag(name), text]
    return words


def as_file(name: str) -> str:
    """Return a file's name as an argument that cannot be taken for a flag."""
    return f"./{name}" if name.startswith("-") else name


def in_all_text(content: Any, wording: Callable[[str], str] = as_flags) -> Any:
    """Apply a wording, by default that of flags, to each text in nested lists and dictionaries."""
    if isinstance(content, Note):
        return Note(content.kind, wording(content), content.is_warning)
    if isinstance(content, str):
        return wording(content)
    if isinstance(content, dict):
        return {key: in_all_text(value, wording) for key, value in content.items()}
    if isinstance(content, Sequence):
        return [in_all_text(item, wording) for item in content]
    return content


def command_line(words: Sequence[str]) -> str:
    """Write our command with these arguments, quoted for PowerShell on Windows and else for sh."""
    if sys.platform == "win32" and any(map(_is_mangled_by_powershell, words)):
        # Version 5.1 passes an argument on without escaping it, and later ones can be told to.
        line = " ".join(["selective-eb", *(_for_this_shell(_escaped(word)) for word in words)])
        return f"& {{ $PSNativeCommandArgumentPassing = 'Legacy'; {line} }}"
    return " ".join(["selective-eb", *map(_for_this_shell, words)])


def _is_mangled_by_powershell(word: str) -> bool:
    return '"' in word or (word.endswith("\\") and " " in word)


def _escaped(word: str) -> str:
    """Quote a word as Windows programs expect, if PowerShell would fail to.

    Quotation marks are doubled. With a backslash before each, PowerShell would take the following
    spaces to lie outside the quotation, and add marks of its own.
    """
    if not _is_mangled_by_powershell(word):
        return word
    doubled = re.sub(r'(\\+)(?="|\Z)', r"\1\1", word).replace('"', '""')
    return f'"{doubled}"'


def _for_any_shell(word: str) -> str:
    if re.fullmatch(r"[\w./+,=-]+", word):
        return word
    if re.fullmatch(r"[\w ./+,=()<>-]+", word):
        return f'"{word}"'
    return _for_this_shell(word)


def _for_this_shell(word: str) -> str:
    if sys.platform != "win32":
        return shlex.quote(word)
    if re.fullmatch(r"[\w./\\-]+", word):
        return word
    return "'" + re.sub("['‘’‚‛]", r"\g<0>\g<0>", word) + "'"  # it takes all five for quotes
