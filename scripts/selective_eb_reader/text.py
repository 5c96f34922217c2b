"""Make users' text safe to print."""


def printable(text: str) -> str:
    """Replace control characters by spaces, so that a terminal cannot take them for commands."""
    return "".join(character if character.isprintable() else " " for character in text)
