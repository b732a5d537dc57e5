"""How well a design does its task. The wizard's figures and the live ones in the window are both made here."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from linkstudio.analysis.fourbar.chains import Chain
from linkstudio.analysis.study import PlanarStudy, Study
from linkstudio.errors import TaskError
from linkstudio.model.design import MILLIMETRES
from linkstudio.model.geometry import Floats, wrap
from linkstudio.model.schema import convert
from linkstudio.synthesis.function.architectures import ARCHITECTURES
from linkstudio.synthesis.function.closing import OutputError, output_error
from linkstudio.synthesis.function.task import JointValues, Target, read, wishes
from linkstudio.synthesis.limits import Number, Record

_SAMPLES = 1001
_ALMOST_HALF_A_TURN = 3.14  # so that a range of a turn or more still starts at the drawn pose
_NO_ERROR = 1e-5  # degrees or millimetres: what is left of an exact fit
Four = tuple[Number, Number, Number, Number]


class Placement(Record, frozen=True):
    """Each of the design's joint values, in radians or millimetres, is ``gain * the task's + shift``.

    With `own_angles`, the task's values are those of its table of the links' own angles, not travels from its start.
    """

    architecture: str
    gains: Four
    shifts: Four
    own_angles: bool = False


class Fit(NamedTuple):
    """One function along its range. `joints` are the wanted values of its two joints, as the design has them.

    `error` is generated minus wanted, in the target's unit, and NaN where the design does not assemble.
    """

    target: Target
    x: Floats
    joints: Floats
    generated: Floats
    error: Floats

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


def error_text(error: float, unit: str, digits: int = 3) -> str:
    """With its unit, and as 0 if it is only rounding."""
    if error * MILLIMETRES.get(unit, 1.0) < _NO_ERROR:
        error = 0.0
    return f"{error:.{digits}g}{'' if unit == '°' else ' '}{unit}"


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


class _Placed:
    """A four-bar against the task, on the branch that it is drawn on. Raises `TaskError` if they do not match."""

    def __init__(self, data: Mapping[str, Any], study: Study) -> None:
        task = read(data)
        placement = convert(task.placement, Placement, "The task's placement", TaskError)
        architecture = ARCHITECTURES.get(placement.architecture)
        chain = study.chain
        if not (chain and architecture and study.architecture == architecture.recognised_as and all(placement.gains)):
            raise TaskError(f"The task was solved by a {placement.architecture} linkage, and the sketch has none now.")
        self.chain = chain
        self.targets, self.requirements, _ = wishes(task, architecture, placement.own_angles)
        millimetres = MILLIMETRES[study.design.units] if isinstance(study, PlanarStudy) else 1.0
        units = np.array([1 if chain.turns(joint) else 1 / millimetres for joint in range(4)])
        self._gains = placement.gains * units
        self._shifts = placement.shifts * units
        self.drawn = drawn_values(study)
        self._mode = _assembly_mode(chain, self.drawn, self.targets[0].input_joint)

    def in_design(self, joint: int, values: Floats) -> Floats:
        """A joint's values in the task, as the design has them."""
        return self._gains[joint] * values + self._shifts[joint]

    def error(self, pair: str, wanted: JointValues, leads: bool) -> OutputError:
        """In radians or the task's lengths, and NaN where the design does not assemble."""
        input_joint, output_joint = self.chain.joints_of(pair)
        placed = JointValues(self.in_design(input_joint, wanted.inputs), self.in_design(output_joint, wanted.outputs))
        driver = None if leads else self.targets[0].input_joint
        error, cosine = output_error(self.chain, pair, placed, self._mode, driver)
        return OutputError(np.where(abs(cosine) <= 1, error / self._gains[output_joint], np.nan), cosine)


def fits(data: Mapping[str, Any], study: Study, count: int = _SAMPLES) -> list[Fit]:
    """A four-bar against the task, on the branch that it is drawn on. Raises `TaskError` if they do not match."""
    placed = _Placed(data, study)

    def fit(target: Target) -> Fit:
        x = target.samples(count)
        wanted = target.values(x)
        first = placed.targets[0]
        error, _ = placed.error(target.pair, wanted, leads=target is first)
        joints = np.array([placed.in_design(*each) for each in zip(target.joints, wanted, strict=True)])
        if target is not first and target.input_joint == first.input_joint:
            as_drawn, _ = placed.error(target.pair, wanted, leads=True)
            if not np.array_equal(as_drawn, error, equal_nan=True):
                joints[1] *= -1  # only the output's size is asked for, and the design gives it the other sign
        return Fit(
            target,
            x,
            joints,
            generated=target.function_value(wanted.outputs + error),
            error=error * target.to_unit,
        )

    return [fit(target) for target in placed.targets]


def requirement_misses(data: Mapping[str, Any], study: Study) -> list[float]:
    """How far the output is from each of the task's `requirements`, in degrees or the task's units.

    A miss is infinite where the design does not assemble.
    """
    placed = _Placed(data, study)
    first = placed.targets[0]
    misses = []
    for pair, wanted, _, start in placed.requirements:
        error = placed.error(pair, wanted, leads=pair == first.pair).error.item()
        at_start = placed.error(pair, start, leads=True).error.item() if start else 0.0
        miss = float(np.maximum(abs(error), abs(error - at_start)))
        _, output_joint = placed.chain.joints_of(pair)
        if placed.chain.turns(output_joint):
            miss = math.degrees(miss)
        misses.append(math.inf if math.isnan(miss) else miss)
    return misses


def wanted_travels(data: Mapping[str, Any], study: Study, x: ArrayLike, index: int = 0) -> Floats | None:
    """The drive's travel from the drawn pose, in degrees or the design's units, at some x of one of the functions.

    None if that function's input is not the driven joint.
    """
    placed = _Placed(data, study)
    target = placed.targets[index]
    joint = target.input_joint
    sense = _drive_sense(study, joint)
    if not sense:
        return None

    def from_drawn(at: ArrayLike) -> Floats:
        return placed.in_design(joint, target.values(at).inputs) - placed.drawn[joint]

    if not target.input_turns:
        return sense * from_drawn(x)
    # An angle is known only up to whole turns. The drawn pose is taken to be within the range, or as near as can be.
    start, end = from_drawn([target.low, target.high])
    middle = start + np.clip((end - start) / 2, -_ALMOST_HALF_A_TURN, _ALMOST_HALF_A_TURN)
    return sense * np.degrees(from_drawn(x) - middle + wrap(middle))


def _drive_sense(study: Study, joint: int) -> int:
    """1 if a joint's value rises with the drive's travel, -1 if it falls, and 0 if the joint is not driven."""
    four_bar = study.four_bar
    if not four_bar or not isinstance(study, PlanarStudy):
        return 1 if joint == 0 else 0
    drive = study.mechanism.drive
    if not drive or four_bar.driven != joint:
        return 0
    if drive.slide:
        return four_bar.joints[joint].sense
    return 1 if drive.link in four_bar.bodies[joint] else -1
