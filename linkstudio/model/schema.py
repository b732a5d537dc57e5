"""Designs as plain data: versions 1 and 2 of the ``.linkstudio`` format.

A design is written as version 1 unless it needs one of the `_VERSION_2` keys. In version 1 those names are the user's,
like any unknown key. In version 2, a user's key that could be taken for one of ours is kept inside ``"extras"``.
"""

import dataclasses
import difflib
import enum
import json
import re
from collections.abc import Collection, Mapping
from typing import Any, TypeVar

import msgspec

from linkstudio.errors import DesignError, LinkStudioError
from linkstudio.model.design import (
    Build,
    Constraint,
    Design,
    Drive,
    Fit,
    Friction,
    Gear,
    Load,
    MachineTask,
    Mass,
    Measure,
    Obstacle,
    Rack,
    Shape,
    Slide,
    Spring,
    Step,
    Stretch,
    Tolerance,
    Tolerances,
    Underlay,
)
from linkstudio.model.spherical import AnyDesign, SphericalDesign

FORMAT = "linkstudio"
VERSION = 2
T = TypeVar("T")
Default = TypeVar("Default")
_WORDS = {"float": "a number", "int": "a whole number", "str": "text", "array": "a list", "bool": "true or false"}
_ALIKE = 0.85  # difflib's ratio: one letter more or less in a short key is still a misspelling of it

# Each key of a sketch is the field of `Design` of that name. `_read_sketch` reads them; `_sketch_data` writes those
# of version 1, and `_version_2_data` the others.
_VERSION_2 = {"constraints", "machine_tasks", "measures", "colours", "gears"}
_VERSION_2 |= {"gravity", "masses", "loads", "springs", "friction", "tolerances"}
_MAKING = {"build", "shapes", "fits", "obstacles"}
_VERSION_2 |= _MAKING
_DRIVE_VERSION_2 = {"acceleration", "program", "start"}  # inside a drive, where no key is the user's
_SLIDE_VERSION_2 = {"centre", "through", "closed", "arc", "roller", "face"}  # likewise
_RESERVED = {*_VERSION_2, "extras"}
_SKETCH_KEYS = {each.name for each in dataclasses.fields(Design)} - _RESERVED
_VERSION_1 = {"format", "version", "kind", *_SKETCH_KEYS}


class _Kind(enum.Enum):
    PLANAR = "planar"
    SPHERICAL = "spherical"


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


def _record(data: object, kind: type[T], what: str) -> T:
    """As `convert`, for a dataclass that may have no keys but its own."""
    known = kind.__annotations__
    if isinstance(data, dict):
        unknown = data.keys() - known.keys()
        if unknown:
            raise DesignError(f"{what} has the unknown key {min(unknown)!r}; it may have {', '.join(known)}.")
    return convert(data, kind, what)


def _resembled(key: str, known: Collection[str]) -> str | None:
    """The known key of which this one may be a misspelling."""
    matches = difflib.get_close_matches(key.lower(), known, n=1, cutoff=_ALIKE)
    return matches[0] if matches else None


def _with_nested(unknown: dict[str, Any], nested: dict[str, Any] | None) -> dict[str, Any]:
    """The user's keys: those at the top level, and those inside ``"extras"``, which is None in version 1."""
    if nested is None:
        return unknown
    if unread := unknown.keys() & _RESERVED:
        raise DesignError(f"It uses {min(unread)!r}, which this LinkStudio cannot read for this kind of design.")
    if clashes := nested.keys() & {*unknown, *_VERSION_1}:
        raise DesignError(f'The key {min(clashes)!r} inside "extras" clashes with the top-level key of that name.')
    return unknown | nested


def from_data(data: object) -> AnyDesign:
    """The design that the JSON data of a file describes."""
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise DesignError('This is not a LinkStudio design: it lacks "format": "linkstudio".')
    unread = {key: value for key, value in data.items() if key != "format"}
    version = _take_version(unread)
    nested = _take(unread, "extras", dict, {}) if version > 1 else None
    kind = _take(unread, "kind", _Kind, _Kind.PLANAR)
    if kind is _Kind.SPHERICAL:
        return _read_spherical(unread, nested)
    return _read_sketch(unread, version, nested)


def _take(unread: dict[str, Any], key: str, kind: type[T], default: Default) -> T | Default:
    """Remove a key and check its value. A null counts as missing."""
    value = unread.pop(key, None)
    return default if value is None else convert(value, kind, f'"{key}"')


def _take_version(unread: dict[str, Any]) -> int:
    version = _take(unread, "version", float, 0.0)
    if version > VERSION:
        raise DesignError(
            f"It has format version {version:g}, and this LinkStudio reads up to version {VERSION}. "
            "Update LinkStudio to open it."
        )
    if version not in (1, VERSION):
        raise DesignError(f'Its "version" must be 1 or {VERSION}.')
    return int(version)


def _read_spherical(unread: dict[str, Any], nested: dict[str, Any] | None) -> SphericalDesign:
    if "twists" not in unread:
        raise DesignError('A spherical four-bar needs its four "twists".')
    keys = [each.name for each in dataclasses.fields(SphericalDesign) if each.name != "extras"]
    known = {key: unread.pop(key) for key in keys if key in unread}
    extras = _with_nested(unread, nested)
    return dataclasses.replace(convert(known, SphericalDesign, "The spherical four-bar"), extras=extras)


def _read_sketch(unread: dict[str, Any], version: int, nested: dict[str, Any] | None) -> Design:
    keys = _SKETCH_KEYS | _VERSION_2 if version > 1 else _SKETCH_KEYS
    missing = keys - unread.keys() - {"tolerances", *_MAKING}  # released files may have keys like these of their own

    units = _take(unread, "units", str, "mm")
    points = {
        name: convert(place, tuple[float, float], f"Point {name}")
        for name, place in _take(unread, "points", dict, {}).items()
    }
    links = {
        name: convert(held, tuple[str, ...], f"Link {name}") for name, held in _take(unread, "links", dict, {}).items()
    }
    slides = {name: _slide(item, name, version) for name, item in _take(unread, "slides", dict, {}).items()}
    drives = tuple(_drive(item, number, version) for number, item in enumerate(_take(unread, "drives", list, []), 1))
    traces = _take(unread, "traces", tuple[str, ...], ())
    locks = _take(unread, "locks", tuple[tuple[str, str], ...], ())
    envelopes = _take(unread, "envelopes", tuple[tuple[str, str], ...], ())
    task = _take(unread, "task", dict, None)
    picture = _take(unread, "underlay", dict, {})
    underlay = _record(picture, Underlay, "The underlay") if picture else None
    constraints: tuple[Constraint, ...] = ()
    machine_tasks: tuple[MachineTask, ...] = ()
    measures: dict[str, Measure] = {}
    colours: dict[str, str] = {}
    gears: dict[str, Gear | Rack] = {}
    loading = _take_loading(unread) if version > 1 else {}
    making = _take_making(unread) if version > 1 else {}
    tolerances = _take_tolerances(unread) if version > 1 else None
    if version > 1:
        constraints = _records(_take(unread, "constraints", list, []), Constraint, "Constraint")
        machine_tasks = _records(_take(unread, "machine_tasks", list, []), MachineTask, "Machine task")
        measures = {name: _measure(item, name) for name, item in _take(unread, "measures", dict, {}).items()}
        gears = {name: _gear(item, name) for name, item in _take(unread, "gears", dict, {}).items()}
        colours = {
            link: convert(colour, str, f"The colour of link {link}")
            for link, colour in _take(unread, "colours", dict, {}).items()
        }

    for key in unread:
        if meant := _resembled(key, missing):
            raise DesignError(f"The key {key!r} is unknown. Did you mean {meant!r}?")
    return Design(
        points=points,
        links=links,
        slides=slides,
        drives=drives,
        traces=traces,
        units=units,
        locks=locks,
        envelopes=envelopes,
        task=task,
        extras=_with_nested(unread, nested),
        underlay=underlay,
        constraints=constraints,
        machine_tasks=machine_tasks,
        measures=measures,
        colours=colours,
        gears=gears,
        tolerances=tolerances,
        **loading,
        **making,
    )


def _take_tolerances(unread: dict[str, Any]) -> Tolerances | None:
    data = _take(unread, "tolerances", dict, None)
    if data is None:
        return None
    _records(convert(data.get("dimensions", []), list, "The tolerances' dimensions"), Tolerance, "Tolerance")
    return _record(data, Tolerances, '"tolerances"')


def _take_named(unread: dict[str, Any], key: str, kind: type[T], what: str) -> dict[str, T]:
    return {name: _record(item, kind, f"{what} {name}") for name, item in _take(unread, key, dict, {}).items()}


def _take_loading(unread: dict[str, Any]) -> dict[str, Any]:
    return {
        "gravity": _take(unread, "gravity", tuple[float, float], None),
        "masses": _take_named(unread, "masses", Mass, "The mass of"),
        "loads": _take_named(unread, "loads", Load, "Load"),
        "springs": _take_named(unread, "springs", Spring, "Spring"),
        "friction": _take_named(unread, "friction", Friction, "The friction at"),
    }


def _take_making(unread: dict[str, Any]) -> dict[str, Any]:
    return {
        "build": _record(_take(unread, "build", dict, {}), Build, '"build"'),
        "shapes": _take_named(unread, "shapes", Shape, "The shape of"),
        "fits": _take_named(unread, "fits", Fit, "The fit at"),
        "obstacles": _take_named(unread, "obstacles", Obstacle, "Obstacle"),
    }


def _check_version(data: object, later_keys: set[str], version: int, what: str) -> None:
    if version == 1 and isinstance(data, dict) and (later := data.keys() & later_keys):
        raise DesignError(f'{what} has the key {min(later)!r}, which belongs to format version 2. Set "version": 2.')


def _slide(data: object, name: str, version: int) -> Slide:
    _check_version(data, _SLIDE_VERSION_2, version, f"Slide {name}")
    return _record(data, Slide, f"Slide {name}")


def _gear(data: object, name: str) -> Gear | Rack:
    """Teeth without a ratio are those of an external mesh, or of an open belt."""
    what = f"Gear {name}"
    if not isinstance(data, dict):
        return _record(data, Gear, what)
    if data.keys() & {"link", "slide", "radius"}:
        return _record(data, Rack, what)
    if "ratio" not in data and data.get("teeth"):
        first, second = convert(data["teeth"], tuple[int, int], f"{what}, teeth")
        sense = -1 if data.get("belt") is None else 1
        data = data | {"ratio": sense * first / max(second, 1)}
    return _record(data, Gear, what)


def _drive(data: object, number: int, version: int) -> Drive:
    what = f"Drive {number}"
    if not isinstance(data, dict):
        return _record(data, Drive, what)
    _check_version(data, _DRIVE_VERSION_2, version, what)
    others = dict(data)
    steps = others.pop("program", None)
    drive = _record(others, Drive, what)
    whose = f"drive {number} (on {drive.slide or drive.link})"
    listed = [] if steps is None else convert(steps, list, f"The program of {whose}")
    program = (_record(step, Step, f"Step {place} of {whose}") for place, step in enumerate(listed, 1))
    return dataclasses.replace(drive, program=tuple(program))


def _measure(data: object, name: str) -> Measure:
    if isinstance(data, dict) and data.get("stretch") is not None:
        _record(data["stretch"], Stretch, f"The stretch of measure {name}")  # refuses its unknown keys
    return _record(data, Measure, f"Measure {name}")


def _records(items: list[object], kind: type[T], what: str) -> tuple[T, ...]:
    return tuple(_record(item, kind, f"{what} {number}") for number, item in enumerate(items, 1))


def to_data(design: AnyDesign) -> dict[str, Any]:
    """A design as the JSON data of its file."""
    data: dict[str, object] = {"format": FORMAT, "version": 1}
    extras = dict(design.extras)
    if isinstance(design, SphericalDesign):
        data |= _spherical_data(design)
    else:
        data |= _sketch_data(design)
        if added := _version_2_data(design):
            data["version"] = 2
            data |= added
            extras = _set_apart(extras)
    if design.task:
        data["task"] = dict(design.task)
    return json.loads(json.dumps(data | extras))  # a deep copy, with lists for tuples


def _spherical_data(design: SphericalDesign) -> dict[str, object]:
    return {
        "kind": "spherical",
        "twists": design.twists,
        "input": design.input,
        "mode": design.mode,
        "coupler": design.coupler,
        "speed": design.speed,
    }


def _sketch_data(design: Design) -> dict[str, object]:
    data: dict[str, object] = {
        "units": design.units,
        "points": dict(design.points),
        "links": dict(design.links),
        "slides": {name: _slide_data(slide) for name, slide in design.slides.items()},
        "drives": [_drive_data(drive) for drive in design.drives],
        "traces": design.traces,
    }
    if design.underlay:
        data["underlay"] = dataclasses.asdict(design.underlay)
    if design.locks:
        data["locks"] = design.locks
    if design.envelopes:
        data["envelopes"] = design.envelopes
    return data


def _version_2_data(design: Design) -> dict[str, object]:
    """Empty if version 1 can hold the design."""
    data: dict[str, object] = {}
    drives = [_drive_data(drive) for drive in design.drives]
    if any(drive.keys() & _DRIVE_VERSION_2 for drive in drives):
        data["drives"] = drives
    if design.constraints:
        data["constraints"] = [_constraint_data(constraint) for constraint in design.constraints]
    if design.machine_tasks:
        data["machine_tasks"] = [_machine_task_data(owned) for owned in design.machine_tasks]
    if len(design.straight_slides) < len(design.slides):
        data["slides"] = {name: _slide_data(slide) for name, slide in design.slides.items()}
    if design.gravity:
        data["gravity"] = design.gravity
    named: dict[str, Mapping[str, Any]] = {
        "gears": design.gears,
        "masses": design.masses,
        "loads": design.loads,
        "springs": design.springs,
        "friction": design.friction,
        "shapes": design.shapes,
        "fits": design.fits,
        "obstacles": design.obstacles,
    }
    if build := _without_defaults(design.build):
        data["build"] = build
    for key, records in named.items():
        if records:
            data[key] = {name: _without_defaults(record) for name, record in records.items()}
    if design.tolerances:
        data["tolerances"] = dataclasses.asdict(design.tolerances)
    if design.colours:
        data["colours"] = dict(design.colours)
    if design.measures:
        data["measures"] = {name: _measure_data(measure) for name, measure in design.measures.items()}
    return data


def _without_defaults(
    record: Slide | Gear | Rack | Mass | Load | Spring | Friction | Build | Shape | Fit | Obstacle,
) -> dict[str, object]:
    values = ((each, getattr(record, each.name)) for each in dataclasses.fields(record))
    return {each.name: value for each, value in values if value not in (each.default, {})}


def _slide_data(slide: Slide) -> dict[str, object]:
    if slide.is_curved:
        return {"point": slide.point, "link": slide.link, "guide": slide.guide} | _without_defaults(slide)
    data: dict[str, object] = {"point": slide.point, "link": slide.link, "guide": slide.guide, "angle": slide.angle}
    if slide.turns:
        data["turns"] = slide.turns
    return data


def _drive_data(drive: Drive) -> dict[str, object]:
    data: dict[str, object]
    if drive.link:
        data = {"link": drive.link, "base": drive.base, "speed": drive.speed}
    else:
        data = {"slide": drive.slide, "speed": drive.speed}
    if drive.limits:
        data["limits"] = drive.limits
    if drive.acceleration:
        data["acceleration"] = drive.acceleration
    if drive.start:
        data["start"] = drive.start
    if drive.program:
        data["program"] = [_step_data(step) for step in drive.program]
    return data


def _step_data(step: Step) -> dict[str, object]:
    data: dict[str, object] = {"seconds": step.seconds}
    if step.to is not None:
        data["to"] = step.to
    if step.law != Step.law:
        data["law"] = step.law
    return data


def _constraint_data(constraint: Constraint) -> dict[str, object]:
    data: dict[str, object] = {"kind": constraint.kind, "points": constraint.points}
    if constraint.angle:
        data["angle"] = constraint.angle
    return data


def _measure_data(measure: Measure) -> dict[str, object]:
    data: dict[str, object] = {"kind": measure.kind, "points": measure.points}
    if measure.stretch:
        data["stretch"] = {key: value for key, value in vars(measure.stretch).items() if value is not None}
    return data


def _machine_task_data(owned: MachineTask) -> dict[str, object]:
    data: dict[str, object] = {"links": owned.links}
    if any(owned.origin):
        data["origin"] = owned.origin
    if owned.angle:
        data["angle"] = owned.angle
    if owned.mirrored:
        data["mirrored"] = owned.mirrored
    return data | {"task": dict(owned.task)}


def _set_apart(extras: dict[str, Any]) -> dict[str, Any]:
    """The user's keys as version 2 has them."""
    nested = {key: value for key, value in extras.items() if _resembled(key, _RESERVED | _VERSION_1)}
    top_level = {key: value for key, value in extras.items() if key not in nested}
    if nested:
        top_level["extras"] = nested
    return top_level


def to_text(data: Mapping[str, object]) -> str:
    """JSON with one point, link, slide or drive on each line."""
    entries = [f"{_one_line(key)}: {_item_a_line(value)}" for key, value in data.items()]
    return "{\n  " + ",\n  ".join(entries) + "\n}\n"


def _one_line(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, allow_nan=False)


def _item_a_line(value: object) -> str:
    if isinstance(value, dict) and value:
        entries = [f"{_one_line(key)}: {_one_line(item)}" for key, item in value.items()]
        return "{\n    " + ",\n    ".join(entries) + "\n  }"
    if isinstance(value, list) and value and isinstance(value[0], dict | list):
        return "[\n    " + ",\n    ".join(map(_one_line, value)) + "\n  ]"
    return _one_line(value)
