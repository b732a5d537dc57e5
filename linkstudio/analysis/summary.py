"""`analyze`: what is known of a design, as plain data."""

import math
from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from linkstudio.analysis.fourbar import discriminants, mobility, spaces
from linkstudio.analysis.fourbar.chains import Chain
from linkstudio.analysis.fourbar.coupler import CouplerCurve, Plucker
from linkstudio.analysis.fourbar.equations import monomial
from linkstudio.analysis.fourbar.quality import Quality
from linkstudio.analysis.measures.data import measures_data
from linkstudio.analysis.study import PlanarStudy, Study, study_of
from linkstudio.kinematics.arms import Arm
from linkstudio.model.geometry import xy
from linkstudio.model.spherical import AnyDesign

_CURVE_STEPS = 72  # every 5° of a crank


def analyze(design: AnyDesign) -> dict[str, Any]:
    """The report of ``linkstudio analyze --json``."""
    return summary(study_of(design))


def summary(study: Study) -> dict[str, Any]:
    if not isinstance(study, PlanarStudy):
        dof = int(study.movement.circuit.moves)
        return {
            "units": None,
            "dof": dof,
            "gruebler": 1,
            "findings": [],
            **_machine(study),
            "arm": None,
        } | measures_data(study)
    report = {
        "units": study.design.units,
        "dof": study.machines.freedom.dof,
        "gruebler": study.machines.freedom.gruebler,
        "findings": [asdict(finding) | {"links": list(finding.links)} for finding in study.findings],
        **_machine(study),
        "arm": _arm(study.arm) if study.arm else None,
        **measures_data(study),
    }
    machines = study.of_each_machine
    if len(machines) > 1:
        report["machines"] = [{"links": sorted(each.mechanism.links), **_machine(each)} for each in machines]
    return report


def _arm(arm: Arm) -> dict[str, Any]:
    return {
        "angles": list(arm.angles),
        "end": list(arm.forward(arm.angles)),
        "lengths": arm.lengths,
        "reach": list(arm.reach),
    }


def _machine(study: Study) -> dict[str, Any]:
    movement = study.movement
    report: dict[str, Any] = {
        "input_unit": movement.input_unit,
        "input_range": _finite(movement.input_range) if movement.input_range else None,
        "turns": study.steady.movement.turns_to_close,
        "repeats": not study.steady.movement.is_cut_off,
        "dead_points": movement.dead_points,
        "architecture": study.architecture,
        "degenerate": study.flaw,
        "joints": study.joint_names if study.architecture else None,
        **dict.fromkeys(["dh", "mobility", "joint_ranges", "grashof", "table_row", "class_margin", "io"]),
        **dict.fromkeys(["factors", "discriminants"]),
        "quality": _quality(study.quality) if study.quality else None,
        "coupler_curves": {name: _coupler_curve(curve) for name, curve in study.coupler_curves.items()},
    }
    if study.any_chain and not study.any_chain.flaw:
        report.update(_chain(study.any_chain))
    return report


def _chain(chain: Chain) -> dict[str, Any]:
    names = [variable.replace("v", "theta") for variable in chain.variables]
    row = mobility.table_row(chain)
    margin = spaces.margin(chain)
    return {
        "dh": chain.readable,
        "mobility": {names[joint]: joint_class for joint, joint_class in mobility.classes(chain).items()},
        "joint_ranges": {name: _joint_ranges(chain, joint) for joint, name in enumerate(names)},
        "grashof": row.grashof if row else None,
        "table_row": row.number if row else None,
        "class_margin": margin._asdict() if margin else None,
        "io": {pair: _coefficients(chain, pair) for pair in chain.pairs()},
        "factors": discriminants.deciding_factors(chain),
        "discriminants": {names[joint]: _working(each) for joint, each in discriminants.working(chain).items()},
    }


def _working(working: discriminants.Working) -> dict[str, Any]:
    return {
        "delta": working.delta._asdict(),
        "double_point": working.double_point,
        "omega_squared": working.omega_squared._asdict() if working.omega_squared else None,
        "conclusion": working.conclusion,
    }


def _joint_ranges(chain: Chain, joint: int) -> list[list[float]]:
    ranges = mobility.ranges(chain, joint)
    if chain.turns(joint):
        return [[math.degrees(low), math.degrees(high)] for low, high in ranges]
    return [[low, high] for low, high in ranges]


def _coefficients(chain: Chain, pair: str) -> dict[str, float]:
    return {monomial(pair, powers): float(value) for powers, value in chain.equation(pair).items()}


def _finite(values: Iterable[float]) -> list[float | None]:
    """JSON has no NaN and no infinity, so those are null."""
    return [float(value) if math.isfinite(value) else None for value in values]


def _quality(quality: Quality) -> dict[str, Any]:
    return {
        "transmission_angle": list(quality.extremes),
        "worst_transmission_angle": quality.worst,
        "toggles": [float(quality.movement.input_at(travel)) for travel in quality.toggles],
        "time_ratio": quality.time_ratio,
        "curves": {name: _finite(values) for name, values in quality.curves(quality.steps(_CURVE_STEPS)).items()},
    }


def _coupler_curve(curve: CouplerCurve) -> dict[str, Any]:
    circle = curve.circle_of_foci
    return {
        "nodes": [{"type": node.kind, "at": xy(node.at).tolist()} for node in curve.nodes],
        "sextic": curve.sextic,
        "foci": xy(curve.foci).tolist(),
        "circle_of_foci": {"centre": xy(circle.centre).tolist(), "radius": circle.radius} if circle else None,
        "components": [_plucker_numbers(component) for component in curve.components],
    }


def _plucker_numbers(numbers: Plucker) -> dict[str, int]:
    return {"class" if name == "curve_class" else name: value for name, value in numbers._asdict().items()}
