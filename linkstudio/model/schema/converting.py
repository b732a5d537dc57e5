"""Check plain data against a type, with errors in the user's words."""

import re
from typing import TypeVar

import msgspec

from linkstudio.errors import DesignError, LinkStudioError

T = TypeVar("T")
_WORDS = {"float": "a number", "int": "a whole number", "str": "text", "array": "a list", "bool": "true or false"}


def convert(data: object, kind: type[T], what: str, error: type[LinkStudioError] = DesignError) -> T:
    """Check data against a type, and name `what` if it does not fit."""
    try:
        return msgspec.convert(data, kind)
    except msgspec.ValidationError as problem:
        # The message is like: Expected `float | null`, got `str` - at `$.limits[0]`
        text, _, path = str(problem).partition(" - at `$")
        text = re.sub(r"`([\w |]+)`", _types_in_words, text)
        place = re.sub(r"\[(\d+)]", _item_in_words, path.rstrip("`")).replace(".", ", ")
        raise error(f"{what}{place}: {text[0].lower()}{text[1:]}.") from problem


def _types_in_words(match: re.Match[str]) -> str:
    return " or ".join(_WORDS.get(name, name) for name in match[1].split(" | "))


def _item_in_words(match: re.Match[str]) -> str:
    return f" item {int(match[1]) + 1}"


def convert_record(data: object, kind: type[T], what: str) -> T:
    """As `convert`, for a dataclass that may have no keys but its own."""
    known = kind.__annotations__
    if isinstance(data, dict):
        unknown = data.keys() - known.keys()
        if unknown:
            raise DesignError(f"{what} has the unknown key {min(unknown)!r}; it may have {', '.join(known)}.")
    return convert(data, kind, what)
