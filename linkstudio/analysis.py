"""`analyze`: what is known of a design, as plain data."""

import math
from functools import cached_property
from typing import Any

from linkstudio.fourbar import mobility
from linkstudio.fourbar.chains import Chain
from linkstudio.fourbar.equations import monomial
from linkstudio.fourbar.recognition import FourBar, recognise
from linkstudio.kinematics.mechanism import Mechanism
from linkstudio.model.design import Design
from linkstudio.model.geometry import Floats


class Study:
    """One design's analyses, each made when it is first asked for."""

    def __init__(self, design: Design) -> None:
        self.design = design

    @cached_property
    def mechanism(self) -> Mechanism:
        return Mechanism(self.design)

    @cached_property
    def four_bar(self) -> FourBar | None:
        return recognise(self.mechanism)

    @cached_property
    def chain(self) -> Chain | None:
        """The four-bar's chain, if it has IO equations."""
        return self.four_bar.chain if self.four_bar and not self.four_bar.flaw else None

    @property
    def architecture(self) -> str | None:
        return self.four_bar.architecture if self.four_bar else None

    @property
    def flaw(self) -> str | None:
        """Why a four-bar has no IO equations."""
        return self.four_bar.flaw if self.four_bar else None

    @property
    def joint_names(self) -> list[str]:
        return [joint.name for joint in self.four_bar.joints] if self.four_bar else []

    def values_at(self, travel: Floats) -> Floats:
        """The four-bar's joint values, one row each."""
        assert self.four_bar
        return self.four_bar.values(self.mechanism.poses(travel))

    @cached_property
    def classes(self) -> dict[int, str]:
        return mobility.classes(self.chain) if self.chain else {}

    @cached_property
    def lap_values(self) -> Floats:
        """The four-bar's joint values at the circuit's marks."""
        assert self.four_bar
        return self.four_bar.values(self.mechanism.lap)


def analyze(design: Design) -> dict[str, Any]:
    """The report of ``linkstudio analyze --json``."""
    study = Study(design)
    mechanism, four_bar, chain = study.mechanism, study.four_bar, study.chain
    limits = mechanism.input_range
    report: dict[str, Any] = {
        "units": design.units,
        "dof": mechanism.freedom.dof,
        "gruebler": mechanism.freedom.gruebler,
        "findings": [
            {"kind": f.kind, "message": f.message, "links": list(f.links)} for f in mechanism.freedom.findings
        ],
        "input_unit": mechanism.input_unit,
        "input_range": limits and [end if math.isfinite(end) else None for end in limits],
        "dead_points": mechanism.dead_points,
        "architecture": four_bar and four_bar.architecture,
        "degenerate": four_bar and four_bar.flaw,
        "joints": four_bar and [joint.name for joint in four_bar.joints],
        **dict.fromkeys(["dh", "mobility", "joint_ranges", "grashof", "table_row", "io"]),
    }
    return report | (_chain_report(chain) if chain else {})


def _chain_report(chain: Chain) -> dict[str, Any]:
    names = [name.replace("v", "theta") for name in chain.variables]
    row = mobility.table_row(chain)
    return {
        "dh": [math.degrees(p) if name[0] == "τ" else p for name, p in zip(chain.names, chain.parameters, strict=True)],
        "mobility": {names[joint]: named for joint, named in mobility.classes(chain).items()},
        "joint_ranges": {
            name: [
                [math.degrees(end) if chain.turns(joint) else end for end in ends]
                for ends in mobility.ranges(chain, joint)
            ]
            for joint, name in enumerate(names)
        },
        "grashof": row and row.grashof,
        "table_row": row and row.number,
        "io": {
            pair: {monomial(pair, powers): float(value) for powers, value in chain.equation(pair).items()}
            for pair in chain.pairs()
        },
    }
