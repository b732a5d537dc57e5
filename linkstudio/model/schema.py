"""Designs as plain data: versions 1 and 2 of the ``.linkstudio`` format.

A design is written as version 1 unless it uses a key of `_VERSION_2`. In version 1 those names are the user's, like
any unknown key. In version 2, a user's key that could be taken for one of ours is kept inside ``"extras"``.
"""

import dataclasses
import difflib
import json
import re
from collections.abc import Callable, Collection, Mapping
from typing import Any, Literal, TypeVar

import msgspec

from linkstudio.errors import DesignError, LinkStudioError
from linkstudio.model.design import Constraint, Design, Drive, Slide, Underlay
from linkstudio.model.spherical import AnyDesign, SphericalDesign

FORMAT, VERSION = "linkstudio", 2
T = TypeVar("T")
_WORDS = {"float": "a number", "int": "a whole number", "str": "text", "array": "a list", "bool": "true or false"}


def convert(data: Any, kind: type[T], what: str, error: type[LinkStudioError] = DesignError) -> T:
    """Check data against a type, and name `what` if it does not fit."""
    try:
        return msgspec.convert(data, kind)
    except msgspec.ValidationError as problem:
        text, _, place = str(problem).partition(" - at `$")
        text = re.sub(r"`([\w |]+)`", lambda m: " or ".join(_WORDS.get(w, w) for w in m[1].split(" | ")), text)
        place = re.sub(r"\[(\d+)]", lambda m: f" item {int(m[1]) + 1}", place.rstrip("`")).replace(".", ", ")
        raise error(f"{what}{place}: {text[0].lower()}{text[1:]}.") from problem


def _record(data: Any, kind: type[T], what: str) -> T:
    if isinstance(data, dict) and (unknown := data.keys() - kind.__annotations__.keys()):
        raise DesignError(
            f"{what} has the unknown key {min(unknown)!r}; it may have {', '.join(kind.__annotations__)}."
        )
    return convert(data, kind, what)


def _constraints(data: Any) -> list[Constraint]:
    items = convert(data, list, '"constraints"')
    return [_record(item, Constraint, f"Constraint {number}") for number, item in enumerate(items, 1)]


# Each key that version 2 adds, with its reader. It is the field of `Design` of that name, written when not empty.
_VERSION_2: dict[str, Callable[[Any], Any]] = {"constraints": _constraints}
# Names that version 2 sets aside, whether or not `_VERSION_2` reads them.
_RESERVED = {*_VERSION_2, "extras", "gravity", "masses", "loads", "springs", "gears"}
_VERSION_1 = {"format", "version", "kind"} | {each.name for each in dataclasses.fields(Design)} - _RESERVED


def _resembled(key: str, known: Collection[str]) -> str | None:
    """The known key of which this one may be a misspelling."""
    return next(iter(difflib.get_close_matches(key.lower(), known, 1, 0.85)), None)


def _with_nested(unknown: dict[str, Any], nested: dict[str, Any]) -> dict[str, Any]:
    """The user's keys of a version 2 file: those at the top level, and those inside ``"extras"``."""
    if unread := unknown.keys() & _RESERVED:
        raise DesignError(f"It uses {min(unread)!r}, which this LinkStudio cannot read for this kind of design.")
    if clashes := nested.keys() & {*unknown, *_VERSION_1}:
        raise DesignError(f'The key {min(clashes)!r} inside "extras" clashes with the top-level key of that name.')
    return unknown | nested


def from_data(data: Any) -> AnyDesign:
    """The design that the JSON data of a file describes."""
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise DesignError('This is not a LinkStudio design: it lacks "format": "linkstudio".')
    rest = {key: value for key, value in data.items() if key != "format"}

    def take(key: str, kind: Any, default: Any) -> Any:
        value = rest.pop(key, None)
        return default if value is None else convert(value, kind, f'"{key}"')

    version = take("version", float, None)
    if version not in (1, VERSION):
        if version is not None and version > VERSION:
            raise DesignError(
                f"It has format version {version:g}, and this LinkStudio reads up to version {VERSION}. "
                "Update LinkStudio to open it."
            )
        raise DesignError(f'Its "version" must be 1 or {VERSION}.')
    nested = take("extras", dict, {}) if version > 1 else {}
    if take("kind", Literal["planar", "spherical"], "planar") == "spherical":
        if "twists" not in rest:
            raise DesignError('A spherical four-bar needs its four "twists".')
        known = {key: rest.pop(key) for key in SphericalDesign.__annotations__.keys() - {"extras"} if key in rest}
        extras = _with_nested(rest, nested) if version > 1 else rest
        return dataclasses.replace(convert(known, SphericalDesign, "The spherical four-bar"), extras=extras)
    parts = {
        "units": take("units", str, "mm"),
        "points": {n: convert(p, tuple[float, float], f"Point {n}") for n, p in take("points", dict, {}).items()},
        "links": {n: convert(held, tuple[str, ...], f"Link {n}") for n, held in take("links", dict, {}).items()},
        "slides": {n: _record(slide, Slide, f"Slide {n}") for n, slide in take("slides", dict, {}).items()},
        "drives": [_record(drive, Drive, f"Drive {i}") for i, drive in enumerate(take("drives", list, []), 1)],
        "traces": take("traces", tuple[str, ...], ()),
        "locks": take("locks", tuple[tuple[str, str], ...], ()),
        "envelopes": take("envelopes", tuple[tuple[str, str], ...], ()),
        "task": take("task", dict, None),
        "underlay": ((picture := take("underlay", dict, None)) and _record(picture, Underlay, "The underlay")) or None,
    }
    added = _VERSION_2 if version > 1 else {}
    for key, read in added.items():
        if (value := rest.pop(key, None)) is not None:
            parts[key] = read(value)
    for key in rest:
        if meant := _resembled(key, {*parts, *added} - data.keys()):
            raise DesignError(f"The key {key!r} is unknown. Did you mean {meant!r}?")
    return Design(**parts, extras=_with_nested(rest, nested) if version > 1 else rest)


def to_data(design: AnyDesign) -> dict[str, Any]:
    """A design as the JSON data of its file."""
    data: dict[str, Any] = {"format": FORMAT, "version": 1}
    extras = dict(design.extras)
    if isinstance(design, SphericalDesign):
        data |= {"kind": "spherical"} | {
            key: getattr(design, key) for key in ("twists", "input", "mode", "coupler", "speed")
        }
    else:
        data |= _sketch(design)
        if added := {key: _plain(value) for key in _VERSION_2 if (value := getattr(design, key))}:
            data |= {"version": 2} | added
            extras = _set_apart(extras)
    if design.task:
        data["task"] = dict(design.task)
    return json.loads(json.dumps(data | extras))


def _set_apart(extras: dict[str, Any]) -> dict[str, Any]:
    """The user's keys as version 2 has them."""
    nested = {key: value for key, value in extras.items() if _resembled(key, _RESERVED | _VERSION_1)}
    plain = {key: value for key, value in extras.items() if key not in nested}
    return plain | {"extras": nested} if nested else plain


def _plain(value: Any) -> Any:
    """Records, however nested, as dictionaries without the fields that have their defaults."""
    if dataclasses.is_dataclass(value):
        given = (each.name for each in dataclasses.fields(value) if getattr(value, each.name) != each.default)
        return {name: _plain(getattr(value, name)) for name in given}
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    return [_plain(item) for item in value] if isinstance(value, tuple) else value


def _sketch(design: Design) -> dict[str, Any]:
    data = {
        "units": design.units,
        "points": dict(design.points),
        "links": dict(design.links),
        "slides": {name: _fields(slide, "turns") for name, slide in design.slides.items()},
        "drives": [_fields(drive, "link", "slide", "limits") for drive in design.drives],
        "traces": design.traces,
    }
    if design.underlay:
        data["underlay"] = dataclasses.asdict(design.underlay)
    return data | {key: pairs for key in ("locks", "envelopes") if (pairs := getattr(design, key))}


def _fields(record: Slide | Drive, *optional: str) -> dict[str, Any]:
    data = {key: value for key, value in dataclasses.asdict(record).items() if value or key not in optional}
    return {key: value for key, value in data.items() if key != "base" or "link" in data}


def to_text(data: Mapping[str, Any]) -> str:
    """JSON with one point, link, slide or drive on each line."""

    def flat(value: Any) -> str:
        return json.dumps(value, ensure_ascii=False, allow_nan=False)

    def block(value: Any) -> str:
        if isinstance(value, dict) and value:
            return "{\n" + ",\n".join(f"    {flat(key)}: {flat(item)}" for key, item in value.items()) + "\n  }"
        if isinstance(value, list) and value and isinstance(value[0], dict | list):
            return "[\n" + ",\n".join(f"    {flat(item)}" for item in value) + "\n  ]"
        return flat(value)

    return "{\n" + ",\n".join(f"  {flat(key)}: {block(value)}" for key, value in data.items()) + "\n}\n"
