"""From the JSON data of a file to a design."""

import dataclasses
import enum
from typing import Any, TypeVar

from linkstudio.errors import DesignError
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
from linkstudio.model.schema.converting import T, convert, convert_record
from linkstudio.model.schema.keys import (
    DRIVE_VERSION_2_KEYS,
    FORMAT,
    MAKING_KEYS,
    RESERVED_KEYS,
    SKETCH_KEYS,
    SLIDE_VERSION_2_KEYS,
    VERSION,
    VERSION_1_KEYS,
    VERSION_2_KEYS,
    resembled_key,
)
from linkstudio.model.spherical import AnyDesign, SphericalDesign

Default = TypeVar("Default")


class _Kind(enum.Enum):
    PLANAR = "planar"
    SPHERICAL = "spherical"


def _with_nested(unknown: dict[str, Any], nested: dict[str, Any] | None) -> dict[str, Any]:
    """The user's keys: those at the top level, and those inside ``"extras"``, which is None in version 1."""
    if nested is None:
        return unknown
    if unread := unknown.keys() & RESERVED_KEYS:
        raise DesignError(f"It uses {min(unread)!r}, which this LinkStudio cannot read for this kind of design.")
    if clashes := nested.keys() & {*unknown, *VERSION_1_KEYS}:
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
    keys = SKETCH_KEYS | VERSION_2_KEYS if version > 1 else SKETCH_KEYS
    missing = keys - unread.keys() - {"tolerances", *MAKING_KEYS}  # released files may have their own keys like these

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
    underlay = convert_record(picture, Underlay, "The underlay") if picture else None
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
        if meant := resembled_key(key, missing):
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
    return convert_record(data, Tolerances, '"tolerances"')


def _take_named(unread: dict[str, Any], key: str, kind: type[T], what: str) -> dict[str, T]:
    return {name: convert_record(item, kind, f"{what} {name}") for name, item in _take(unread, key, dict, {}).items()}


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
        "build": convert_record(_take(unread, "build", dict, {}), Build, '"build"'),
        "shapes": _take_named(unread, "shapes", Shape, "The shape of"),
        "fits": _take_named(unread, "fits", Fit, "The fit at"),
        "obstacles": _take_named(unread, "obstacles", Obstacle, "Obstacle"),
    }


def _check_version(data: object, later_keys: set[str], version: int, what: str) -> None:
    if version == 1 and isinstance(data, dict) and (later := data.keys() & later_keys):
        raise DesignError(f'{what} has the key {min(later)!r}, which belongs to format version 2. Set "version": 2.')


def _slide(data: object, name: str, version: int) -> Slide:
    _check_version(data, SLIDE_VERSION_2_KEYS, version, f"Slide {name}")
    return convert_record(data, Slide, f"Slide {name}")


def _gear(data: object, name: str) -> Gear | Rack:
    """Teeth without a ratio are those of an external mesh, or of an open belt."""
    what = f"Gear {name}"
    if not isinstance(data, dict):
        return convert_record(data, Gear, what)
    if data.keys() & {"link", "slide", "radius"}:
        return convert_record(data, Rack, what)
    if "ratio" not in data and data.get("teeth"):
        first, second = convert(data["teeth"], tuple[int, int], f"{what}, teeth")
        sense = -1 if data.get("belt") is None else 1
        data = data | {"ratio": sense * first / max(second, 1)}
    return convert_record(data, Gear, what)


def _drive(data: object, number: int, version: int) -> Drive:
    what = f"Drive {number}"
    if not isinstance(data, dict):
        return convert_record(data, Drive, what)
    _check_version(data, DRIVE_VERSION_2_KEYS, version, what)
    others = dict(data)
    steps = others.pop("program", None)
    drive = convert_record(others, Drive, what)
    whose = f"drive {number} (on {drive.slide or drive.link})"
    listed = [] if steps is None else convert(steps, list, f"The program of {whose}")
    program = (convert_record(step, Step, f"Step {place} of {whose}") for place, step in enumerate(listed, 1))
    return dataclasses.replace(drive, program=tuple(program))


def _measure(data: object, name: str) -> Measure:
    if isinstance(data, dict) and data.get("stretch") is not None:
        convert_record(data["stretch"], Stretch, f"The stretch of measure {name}")  # refuses its unknown keys
    return convert_record(data, Measure, f"Measure {name}")


def _records(items: list[object], kind: type[T], what: str) -> tuple[T, ...]:
    return tuple(convert_record(item, kind, f"{what} {number}") for number, item in enumerate(items, 1))
