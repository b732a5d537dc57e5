"""The measures of a design as plain data, for `analyze`."""

import math
from typing import Any

from linkstudio.analysis.measures.clearance import Clearance, clearances
from linkstudio.analysis.measures.joints import joint_class
from linkstudio.analysis.measures.own import Measured, measured
from linkstudio.analysis.measures.travel import Travel, extent, joint_turns, stopping_drives, stopping_slots, travels
from linkstudio.analysis.moment import Moment
from linkstudio.analysis.study import PlanarStudy, Study


def measures_data(study: Study) -> dict[str, Any]:
    """Of all the machines together. A spherical design has none."""
    found = travels(study)
    dyads = {dyad: [ends.least, ends.greatest] for each in found for dyad, ends in each.transmission.items()}
    own = measured(study) if isinstance(study, PlanarStudy) else {}
    return {
        "travel": {
            "links": {name: swing._asdict() for each in found for name, swing in each.links.items()},
            "slides": {name: stroke._asdict() for each in found for name, stroke in each.slides.items()},
            "traces": {name: size._asdict() for each in found for name, size in each.traces.items()},
            "over": [_over(each) for each in found],
        },
        "transmission": {dyad.name: ends for dyad, ends in dyads.items() if dyad.kind == "RRR"},
        "slider_dyads": [
            {"joint": dyad.name, "kind": dyad.kind, "transmission": ends}
            for dyad, ends in dyads.items()
            if dyad.kind != "RRR"
        ],
        "pressure_angles": {cam.name: angle for each in found for cam, angle in each.pressure_angles.items()},
        "hinges": [
            hinge._asdict() | {"class": joint_class(turn), "swing": None if turn.is_full_turn else turn.range}
            for each in found
            for hinge, turn in joint_turns(each.machine).items()
        ],
        "measures": {name: _measure(each, Moment(study)) for name, each in own.items()},
        "clearances": {name: _clearance(each) for name, each in clearances(study).items()},
    }


def _clearance(each: Clearance) -> dict[str, Any]:
    data = {"least": each.least, "link": each.link, "input": float(each.machine.input_at(each.travel))}
    return data if each.machine is each.machine.steady else data | {"time": each.travel}


def _over(travel: Travel) -> dict[str, Any]:
    low, high, ends = extent(travel.machine)
    over: dict[str, Any] = {"links": sorted(travel.machine.links), "inputs": [low, high], "ends": list(ends)}
    if travel.machine is not travel.machine.steady:
        return over | {"program": travel.machine.circuit.length}
    if len(travel.machine.freedom.drives) > 1:
        over["stopped_by"] = [drive.slide or drive.link for drive in stopping_drives(travel.machine)]
    slots = stopping_slots(travel.machine)
    return over | {"slots": slots} if slots else over


def _measure(each: Measured, drawn: Moment) -> dict[str, Any]:
    numbers = {"value": each.value(drawn), "least": each.least, "greatest": each.greatest}
    data: dict[str, Any] = {"kind": each.measure.kind}
    data |= {name: number if math.isfinite(number) else None for name, number in numbers.items()}
    if each.strip and each.span:
        data |= {"straightness": each.strip.width, "length": each.strip.length, "cut_short": each.span.cut_short}
    return data
