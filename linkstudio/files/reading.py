"""The one place where users' files become text, JSON, XML and YAML, within stated limits."""

from __future__ import annotations

import codecs
import io
import json
import math
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from linkstudio.errors import FileError, LinkStudioError

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

PathLike: TypeAlias = str | os.PathLike[str]

LARGEST_FILE = 32 * 2**20
DEEPEST_NESTING = 32
MOST_NODES = 500_000  # of XML or YAML
_SAMPLE = 400  # bytes that are enough to tell UTF-16 by its zeros
_MOST_DIGITS = 18  # a longer whole number is read as a float, so that it cannot overflow later
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


@contextmanager
def naming(path: PathLike) -> Iterator[None]:
    """Turn any refusal into a `FileError` that starts with the file's name."""
    try:
        yield
    except LinkStudioError as error:
        raise FileError(f"{Path(path).name}: {error}") from error
    except OSError as error:
        raise FileError(f"{os.fspath(path)}: {error.strerror or error}.") from error


def read_bytes(path: PathLike) -> bytes:
    with Path(path).open("rb") as file:
        size = os.fstat(file.fileno()).st_size or LARGEST_FILE  # a pipe has no size
        data = file.read(min(size, LARGEST_FILE) + 1)
    if len(data) > LARGEST_FILE:
        raise FileError(f"The file is larger than the limit of {LARGEST_FILE // 2**20} MB.")
    if not data.strip():
        raise FileError("The file is empty.")
    return data


def decode(data: bytes, fallback: str | None = None) -> str:
    """UTF-8, -16 or -32 text, with or without a byte-order mark; failing that, the code page `fallback`."""
    encoding = _encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if not fallback or encoding != "utf-8":
            line = data[: error.start].count(b"\n") + 1
            raise FileError(f"The text is not valid {encoding.upper()} in line {line}. Save it as UTF-8.") from error
        text = data.decode(fallback, "replace")
    return text.lstrip("\ufeff").rstrip("\x1a\x00").replace("\r\n", "\n").replace("\r", "\n")


def _encoding(data: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    sample = data[:_SAMPLE]
    if sample.count(0) <= len(sample) / 4:  # in UTF-16, every other byte of Latin text is zero
        return "utf-8"
    zeros_come_second = sample[1::2].count(0) > sample[::2].count(0)
    return "utf-16-le" if zeros_come_second else "utf-16-be"


def parse_json(text: str) -> Any:
    try:
        data = json.loads(text, object_pairs_hook=_without_repeats, parse_int=_whole_number)
    except json.JSONDecodeError as error:
        cut = not text[error.pos :].strip() or error.msg.startswith("Unterminated")
        problem = "ends too early, as if cut short," if cut else "is not valid JSON"
        raise FileError(f"The text {problem} at line {error.lineno}, column {error.colno} ({error.msg}).") from error
    except RecursionError:
        raise _too_deep() from None
    check_tree(data)
    return data


class _LargeReads(io.StringIO):
    """The XML parser starts a long attribute afresh after each read, so small reads would take quadratic time."""

    def read(self, size: int | None = -1, /) -> str:
        return super().read(2**20)


def parse_xml(text: str) -> Element:
    """Entities are refused, so none is expanded or fetched."""
    from defusedxml import DefusedXmlException, ElementTree

    events = ElementTree.iterparse(_LargeReads(text.lstrip()), ("start", "end"))
    depth = 0
    try:
        for count, (event, _) in enumerate(events):
            depth += 1 if event == "start" else -1
            _check_limits(depth, count)
    except DefusedXmlException as error:
        raise FileError("It declares XML entities, which are never expanded. Save it again without them.") from error
    except (ElementTree.ParseError, UnicodeError) as error:
        raise FileError(f"The XML is damaged or cut short: {error}.") from error
    return events.root


def parse_yaml(text: str) -> Any:
    """Lists, mappings and text alone: tags are ignored, so none runs, and numbers stay text."""
    import yaml

    loader = yaml.CBaseLoader if yaml.__with_libyaml__ else yaml.BaseLoader
    depth = 0
    try:
        for count, event in enumerate(yaml.parse(text, loader)):
            if isinstance(event, yaml.CollectionStartEvent):
                depth += 1
            elif isinstance(event, yaml.CollectionEndEvent):
                depth -= 1
            _check_limits(depth, count)
        return yaml.load(text, loader)
    except (yaml.YAMLError, UnicodeError) as error:
        raise FileError(f"The text is not valid YAML: {' '.join(str(error).split())[:200]}.") from error


def _check_limits(depth: int, events: int) -> None:
    if depth > DEEPEST_NESTING:
        raise _too_deep()
    if events > 2 * MOST_NODES:  # each node has a start and an end
        raise FileError(f"It has more elements than the limit of {MOST_NODES}.")


def check_tree(data: object, where: tuple[object, ...] = ()) -> None:
    """Refuse nesting past the limit, and numbers that are not finite."""
    if len(where) > DEEPEST_NESTING:
        raise _too_deep()
    if not isinstance(data, dict | list):
        return
    children = data.items() if isinstance(data, dict) else enumerate(data)
    for key, value in children:
        if isinstance(value, dict | list):
            check_tree(value, (*where, key))
        elif isinstance(value, float) and not math.isfinite(value):
            place = " → ".join(str(part) for part in (*where, key) if isinstance(part, str))
            raise FileError(f"{place or 'The list'} holds {'NaN' if math.isnan(value) else 'infinity'}, not a number.")


def _too_deep() -> FileError:
    return FileError(f"The nesting is deeper than the limit of {DEEPEST_NESTING} levels.")


def _whole_number(digits: str) -> float:
    return int(digits) if len(digits) <= _MOST_DIGITS else float(digits)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise FileError(f"The name {key!r} is used twice in one list of names.")
        found[key] = value
    return found
