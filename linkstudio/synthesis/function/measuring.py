"""How well a design does its task. The wizard's figures and the live ones in the window are both made here."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from linkstudio.analysis.fourbar.chains import Chain
from linkstudio.analysis.study import Study
from linkstudio.errors import TaskError
from linkstudio.model.design import MILLIMETRES
from linkstudio.model.geometry import Floats, wrap
from linkstudio.model.schema import convert
from linkstudio.synthesis.function.problem import output_error
from linkstudio.synthesis.function.task import Target, read
from linkstudio.synthesis.limits import Number, Record

Four = tuple[Number, Number, Number, Number]


class Placement(Record, frozen=True):
    """Each of the design's joint values, in radians or millimetres, is ``gain * the task's + shift``."""

    architecture: str
    gains: Four
    shifts: Four


class Fit(NamedTuple):
    """One function along its range. `joints` are the wanted values of its two joints, as the design has them.

    `error` is generated minus wanted, in the target's unit, and NaN where the design does not assemble.
    """

    target: Target
    x: Floats
    joints: Floats
    generated: Floats
    error: Floats
    transmission: Floats

    @property
    def assembles(self) -> bool:
        return bool(np.isfinite(self.error).all())

    def figures(self) -> dict[str, Any]:
        """`signed_area` is the paper's "structural error": wanted minus generated, integrated over x."""
        return {
            "max": float(abs(self.error).max()),
            "rms": float(np.sqrt(np.mean(self.error**2))),
            "unit": self.target.unit,
            "signed_area": float(np.trapezoid(self.target.y(self.x) - self.generated, self.x)),
            "pair": self.target.pair,
        }


def drawn_mode(chain: Chain, values: Floats, joint: int) -> int:
    misses = [abs(wrap(np.array(chain.close(values[joint], mode, joint).values) - values)).max() for mode in (1, -1)]
    return 1 if misses[0] <= misses[1] else -1


def fits(data: Mapping[str, Any], study: Study, count: int = 1001) -> list[Fit]:
    """A four-bar against the task, on the branch that it is drawn on. Raises `TaskError` if they do not match."""
    task = read(data)
    placement = convert(task.placement, Placement, "The task's placement", TaskError)
    if not (chain := study.chain) or study.architecture != placement.architecture or not all(placement.gains):
        raise TaskError(f"The task was solved by a {placement.architecture} linkage, and the sketch has none now.")
    targets = [Target(function, type(chain)) for function in task.functions]
    units = np.array([1 if chain.turns(joint) else 1 / MILLIMETRES[study.design.units] for joint in range(4)])
    gains, shifts = placement.gains * units, placement.shifts * units
    drawn = np.array(study.four_bar.drawn) if study.four_bar else study.values_at(np.zeros(1))[:, 0]
    mode, found = drawn_mode(chain, drawn, targets[0].joints[0]), list[Fit]()
    for target in targets:
        x, (i, j) = target.samples(count), target.joints
        given, wanted = target.values(x)
        joints = np.array([gains[i] * given + shifts[i], gains[j] * wanted + shifts[j]])
        leader = targets[0].joints if found else None
        error, cosine = output_error(chain, target.pair, joints[0], joints[1], mode, leader)
        error = np.where(abs(cosine) <= 1, error / gains[j], np.nan)
        angle = np.degrees(np.arccos(np.minimum(abs(cosine), 1)))
        found.append(Fit(target, x, joints, target.function_value(wanted + error), error * target.readable, angle))
    return found
