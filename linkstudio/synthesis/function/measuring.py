"""How well a design does its task. The wizard's figures and the live ones in the window are both made here."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from linkstudio.analysis.fourbar.chains import Chain
from linkstudio.analysis.study import PlanarStudy, Study
from linkstudio.errors import TaskError
from linkstudio.model.design import MILLIMETRES
from linkstudio.model.geometry import Floats, wrap
from linkstudio.model.schema import convert
from linkstudio.synthesis.function.problem import output_error
from linkstudio.synthesis.function.task import JointValues, Target, read
from linkstudio.synthesis.limits import Number, Record

_SAMPLES = 1001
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
        """`signed_area` is wanted minus generated, integrated over x: the "structural error" of Copeland and Hayes
        (2023). Errors of opposite sign cancel in it."""
        return {
            "max": float(abs(self.error).max()),
            "rms": float(np.sqrt(np.mean(self.error**2))),
            "unit": self.target.unit,
            "signed_area": float(np.trapezoid(self.target.y(self.x) - self.generated, self.x)),
            "pair": self.target.pair,
        }


def drawn_values(study: Study) -> Floats:
    """The four joint values of the drawn pose."""
    if study.four_bar:
        return np.array(study.four_bar.drawn)
    return study.values_at(np.zeros(1))[:, 0]


def _assembly_mode(chain: Chain, values: Floats, joint: int) -> int:
    """The mode in which the chain, closed from one joint, has these values."""

    def miss(mode: int) -> float:
        closed = np.array(chain.close(values[joint], mode, joint).values)
        return abs(wrap(closed - values)).max()

    return min((1, -1), key=miss)


def fits(data: Mapping[str, Any], study: Study, count: int = _SAMPLES) -> list[Fit]:
    """A four-bar against the task, on the branch that it is drawn on. Raises `TaskError` if they do not match."""
    task = read(data)
    placement = convert(task.placement, Placement, "The task's placement", TaskError)
    chain = study.chain
    if not chain or study.architecture != placement.architecture or not all(placement.gains):
        raise TaskError(f"The task was solved by a {placement.architecture} linkage, and the sketch has none now.")
    targets = [Target(function, type(chain)) for function in task.functions]
    millimetres = MILLIMETRES[study.design.units] if isinstance(study, PlanarStudy) else 1.0
    units = np.array([1 if chain.turns(joint) else 1 / millimetres for joint in range(4)])
    gains = placement.gains * units
    shifts = placement.shifts * units
    first = targets[0]
    mode = _assembly_mode(chain, drawn_values(study), first.input_joint)

    def fit(target: Target) -> Fit:
        x = target.samples(count)
        wanted = target.values(x)
        inputs = gains[target.input_joint] * wanted.inputs + shifts[target.input_joint]
        outputs = gains[target.output_joint] * wanted.outputs + shifts[target.output_joint]
        driver = None if target is first else first.input_joint
        error, cosine = output_error(chain, target.pair, JointValues(inputs, outputs), mode, driver)
        error = np.where(abs(cosine) <= 1, error / gains[target.output_joint], np.nan)
        return Fit(
            target,
            x,
            joints=np.array([inputs, outputs]),
            generated=target.function_value(wanted.outputs + error),
            error=error * target.to_unit,
            transmission=np.degrees(np.arccos(np.minimum(abs(cosine), 1))),
        )

    return [fit(target) for target in targets]
