"""`analyze`: what is known of a design, as plain data."""

import math
from dataclasses import asdict
from typing import Any

from linkstudio.analysis.fourbar import mobility, spaces
from linkstudio.analysis.fourbar.chains import Chain
from linkstudio.analysis.fourbar.coupler import CouplerCurve
from linkstudio.analysis.fourbar.equations import monomial
from linkstudio.analysis.fourbar.quality import Quality
from linkstudio.analysis.study import PlanarStudy, Study, study_of
from linkstudio.model.geometry import Floats, xy
from linkstudio.model.spherical import AnyDesign


def analyze(design: AnyDesign) -> dict[str, Any]:
    """The report of ``linkstudio analyze --json``."""
    study = study_of(design)
    freedom, arm = study.machines.freedom, study.arm
    machines = study.of_each_machine if isinstance(study, PlanarStudy) else []
    report = {
        "units": None if study.sphere else study.design.units,
        "dof": int(study.movement.circuit.moves) if study.sphere else freedom.dof,
        "gruebler": 1 if study.sphere else freedom.gruebler,
        "findings": [asdict(finding) | {"links": list(finding.links)} for finding in study.findings],
        **_machine(study),
        "arm": arm
        and {"angles": [*arm.angles], "end": [*arm.forward(arm.angles)], "lengths": arm.lengths, "reach": [*arm.reach]},
    }
    if len(machines) > 1:
        report["machines"] = [{"links": sorted(each.mechanism.links), **_machine(each)} for each in machines]
    return report


def _machine(study: Study) -> dict[str, Any]:
    machine, chain = study.movement, study.any_chain
    limits = machine.input_range
    report: dict[str, Any] = {
        "input_unit": machine.input_unit,
        "input_range": limits and [end if math.isfinite(end) else None for end in limits],
        "dead_points": machine.dead_points,
        "architecture": study.architecture,
        "degenerate": study.flaw,
        "joints": study.architecture and study.joint_names,
        **dict.fromkeys(["dh", "mobility", "joint_ranges", "grashof", "table_row", "class_margin", "io"]),
        "quality": study.quality and _quality(study.quality),
        "coupler_curves": {name: _coupler_curve(curve) for name, curve in study.coupler_curves.items()},
    }
    return report | (_chain(chain) if chain and not chain.flaw else {})


def _chain(chain: Chain) -> dict[str, Any]:
    names = [name.replace("v", "theta") for name in chain.variables]
    row, margin = mobility.table_row(chain), spaces.margin(chain)
    return {
        "dh": chain.readable,
        "mobility": {names[joint]: named for joint, named in mobility.classes(chain).items()},
        "joint_ranges": {
            name: [[math.degrees(end) if chain.turns(i) else end for end in ends] for ends in mobility.ranges(chain, i)]
            for i, name in enumerate(names)
        },
        "grashof": row and row.grashof,
        "table_row": row and row.number,
        "class_margin": margin and margin._asdict(),
        "io": {
            pair: {monomial(pair, powers): float(value) for powers, value in chain.equation(pair).items()}
            for pair in chain.pairs()
        },
    }


def _finite(values: Floats) -> list[float | None]:
    return [value if math.isfinite(value) else None for value in values.tolist()]


def _quality(quality: Quality) -> dict[str, Any]:
    return {
        "transmission_angle": list(quality.extremes),
        "worst_transmission_angle": quality.worst,
        "toggles": [float(quality.movement.input_at(travel)) for travel in quality.toggles],
        "time_ratio": quality.time_ratio,
        "curves": {name: _finite(values) for name, values in quality.curves(quality.steps(72)).items()},
    }


def _coupler_curve(curve: CouplerCurve) -> dict[str, Any]:
    circle = curve.circle_of_foci
    return {
        "nodes": [{"type": node.kind, "at": xy(node.at).tolist()} for node in curve.nodes],
        "sextic": curve.sextic,
        "foci": xy(curve.foci).tolist(),
        "circle_of_foci": circle and {"centre": xy(circle[0]).tolist(), "radius": circle[1]},
        "components": [{k.removeprefix("curve_"): v for k, v in part._asdict().items()} for part in curve.components],
    }
