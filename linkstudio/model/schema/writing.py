"""From a design to the JSON data of its file."""

import dataclasses
import json
from collections.abc import Mapping
from typing import Any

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
)
from linkstudio.model.schema.keys import DRIVE_VERSION_2_KEYS, FORMAT, RESERVED_KEYS, VERSION_1_KEYS, resembled_key
from linkstudio.model.spherical import AnyDesign, SphericalDesign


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
    if any(drive.keys() & DRIVE_VERSION_2_KEYS for drive in drives):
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
    nested = {key: value for key, value in extras.items() if resembled_key(key, RESERVED_KEYS | VERSION_1_KEYS)}
    top_level = {key: value for key, value in extras.items() if key not in nested}
    if nested:
        top_level["extras"] = nested
    return top_level
