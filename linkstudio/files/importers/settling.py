"""What must be done or said about an imported design that shows only when it moves."""

from collections.abc import Mapping

from linkstudio.analysis.mending.mend import Mending, find_mending
from linkstudio.analysis.mending.notes import amount
from linkstudio.kinematics.machines import Machines
from linkstudio.model.design import GROUND, Design

_REACH = 1.2  # rounding steps that a point may move: rounding moved it by up to 0.71, and the fit is not the true shape
_REACH_ON_SAME_GROUND = 2  # then the moving points make up for the ground's rounding too
_COARSEST = 5e-3  # of the size: a design that is rounded more coarsely would be near to too many special ones
_FINEST = 1e-10  # of the size: the engine takes geometry this near to special as special
_MOST_LINKS = 30  # a larger design would be slow to open; `analyze` and the window still offer to mend it
_OVERRUN = 1e-3  # of the size, by which a slider may pass its stop: it was drawn to just reach it


def mend_rounding(design: Design, rounding: float) -> tuple[Design, list[str]]:
    """Make exact what is special within the step to which the file rounds lengths, with a note if anything was."""
    if rounding <= _FINEST * design.size or len(design.links) > _MOST_LINKS:
        return design, []
    mending = _mending(design, rounding)
    if not mending.notes:
        return design, []
    assert isinstance(mending.design, Design)
    moved = amount(mending.moved, design.units)
    done = f"That is within the file's rounding, so it is mended: no point moved more than {moved}."
    return mending.design, [" ".join([*mending.notes, done])]


def _mending(design: Design, rounding: float) -> Mending:
    """The ground's points stay if that mends as much: moving them would tilt a level frame, and the paths with it."""
    coarsest = _COARSEST * design.size
    tolerance = min(_REACH * rounding, coarsest)
    free = find_mending(design, tolerance)
    if not free.notes:
        return free
    on_same_ground = find_mending(design, min(_REACH_ON_SAME_GROUND * rounding, coarsest), fixed=design.links[GROUND])
    is_complete = on_same_ground.notes and not find_mending(on_same_ground.design, tolerance).notes
    return on_same_ground if is_complete else free


def passed_stops(design: Design, stops: Mapping[str, tuple[float, float]]) -> list[str]:
    """A note for each slide that the motion takes past the travels at which the other program stops it."""
    if not stops:
        return []
    if len(design.links) > _MOST_LINKS:
        return ["The ends of slots do not stop their sliders here."]
    strokes = Machines(design).strokes
    notes = []
    for name, (low, high) in stops.items():
        least, most = strokes[name]
        overrun = max(low - least, most - high)
        if overrun > _OVERRUN * design.size:
            notes.append(
                f"{design.slides[name].point} slides {amount(overrun, design.units)} past the end of its slot or "
                "stroke, which does not stop it here. Limit the drive to keep it within."
            )
    return notes
