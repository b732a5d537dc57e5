"""Rises and dwells over a full turn, which state a cam's law or a linkage's function."""

import math
from collections.abc import Sequence
from typing import Annotated

import msgspec

from linkstudio.errors import TaskError
from linkstudio.model.design import Drive, Step
from linkstudio.model.laws import LAWS
from linkstudio.model.recording import USUAL_LAW
from linkstudio.synthesis.limits import Number, Positive, Record

TURN = 360.0
ROUNDED_TURN = 2e-3  # degrees: steps that miss a turn by less were typed with six digits
SHORTEST_STEP = 1.0  # degrees
ROUNDED_LIFT = 1e-9  # of the whole lift
_MOST_STEPS = 100


class TurnStep(Record, frozen=True, kw_only=True):
    """For `degrees` of the input, the output moves `to` a lift by one of the `LAWS`; without `to`, it dwells."""

    degrees: Positive
    to: Number | None = None
    law: str = USUAL_LAW


Steps = Annotated[tuple[TurnStep, ...], msgspec.Meta(max_length=_MOST_STEPS)]


def lifts_of(steps: Sequence[TurnStep], start: float) -> list[float]:
    """At the start, and at the end of each move."""
    return [start, *(step.to for step in steps if step.to is not None)]


def check_each(steps: Sequence[TurnStep], turning: str) -> None:
    """`turning` names what turns: the cam, or the crank."""
    for number, step in enumerate(steps, 1):
        if step.law not in LAWS:
            raise TaskError(f"Step {number} has the unknown law {step.law[:40]!r}; use one of {', '.join(LAWS)}.")
        if step.degrees < SHORTEST_STEP:
            least = f"it needs at least {SHORTEST_STEP:g}°"
            raise TaskError(f"Step {number} takes {step.degrees:g}° of the {turning}; {least}.")


def turn_fault(steps: Sequence[TurnStep]) -> str:
    """A sentence if the steps do not add up to a turn."""
    total = math.fsum(step.degrees for step in steps)
    if abs(total - TURN) <= ROUNDED_TURN:
        return ""
    way = "less" if total < TURN else "more"
    return f"The steps add up to {total:g}°, which is {abs(total - TURN):g}° {way} than a turn."


def as_program(steps: Sequence[TurnStep], start: float) -> Drive:
    """With degrees for seconds, stretched to exactly a turn."""
    stretch = TURN / math.fsum(step.degrees for step in steps)
    return Drive(program=tuple(Step(stretch * step.degrees, step.to, step.law) for step in steps), start=start)
