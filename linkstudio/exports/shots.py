"""Which poses an animation shows, and for how long."""

import math
from typing import NamedTuple

from linkstudio.analysis.forces.cycle import cycle_of
from linkstudio.analysis.moment import Moment
from linkstudio.analysis.study import PlanarStudy, Study
from linkstudio.errors import FileError
from linkstudio.kinematics.mechanism import Mechanism
from linkstudio.kinematics.movement import Movement
from linkstudio.model.design import GROUND
from linkstudio.render.figures.writers import SHORTEST_FRAME

_FRAMES_PER_TURN, _MOST_FRAMES = 72, 360  # of a GIF, unless their number is given
_GEARED_FRAMES_PER_TURN, _MOST_GEARED_FRAMES = 48, 720  # with fewer, a pinion's teeth seem to run backwards
_GIF_RATE, _VIDEO_RATE = 25, 30  # frames a second
_FEWEST_VIDEO_FRAMES_PER_TURN, _MOST_VIDEO_FRAMES_PER_TURN = 24, 360  # for the eye to follow; for it to see no steps
_MOST_VIDEO_FRAMES = 3600
_ONLY_THE_START = "The start of a longer motion"


class Loop:
    """The motion until the slowest machine and the tables of its loads have come round together."""

    def __init__(self, study: Study) -> None:
        if isinstance(study, PlanarStudy):
            study = study.focused(min(study.machines.slowest.links, default=GROUND))
        if not study.movement.circuit.moves:
            raise FileError("Nothing in this design moves, so there is no animation.")
        self.study = study
        self.is_programmed = study.steady is not study
        self._own_laps = cycle_of(study).laps if isinstance(study, PlanarStudy) else 1
        self._laps = self._laps_of_each()
        self.seconds = self._own_laps * study.movement.duration
        self.turns = max(laps * max(1.0, each.circuit.length / math.tau) for each, laps in self._laps.items())
        self.geared_turns = self._own_laps * study.movement.geared_turns

    def _laps_of_each(self) -> dict[Movement, float]:
        """The counts are whole, so that it all loops, unless a program sets the clock."""
        slowest = self.study.movement
        laps: dict[Movement, float] = {slowest: self._own_laps}
        for each in self.study.machines.running if isinstance(self.study, PlanarStudy) else ():
            if each is not slowest and each.rate and slowest.rate and each.circuit.moves:
                count = self._own_laps * slowest.duration / each.duration
                laps[each] = count if self.is_programmed else round(count)
        return laps

    def at(self, share: float) -> Moment:
        travels = {each: float(each.circuit.travel_at(laps * share % 1)) for each, laps in self._laps.items()}
        own = travels.pop(self.study.movement)
        others = {min(each.links): travel for each, travel in travels.items() if isinstance(each, Mechanism)}
        return Moment(self.study, own, others, lap=int(self._own_laps * share))


class Shots(NamedTuple):
    """The `frames` are spread evenly through a `share` of the loop, and last so many `seconds`.

    `shrink` makes many frames smaller, so that the file does not grow. `caption` says how they depart from the truth.
    """

    frames: int
    seconds: float
    share: float = 1.0
    shrink: float = 1.0
    caption: str = ""


def gif_shots(loop: Loop, steps: int | None) -> Shots:
    """A program is shown at its true pace, and any other motion at an even one."""
    if loop.is_programmed:
        usual = min(max(loop.seconds * _GIF_RATE, _FRAMES_PER_TURN), loop.seconds // SHORTEST_FRAME)
        return Shots(steps or min(_MOST_FRAMES, max(2, round(usual))), loop.seconds)
    count = steps or min(_MOST_FRAMES, round(_FRAMES_PER_TURN * loop.turns))
    smooth = _GEARED_FRAMES_PER_TURN * loop.geared_turns
    if steps or smooth <= count:
        return Shots(count, count / _GIF_RATE)
    if smooth <= _MOST_GEARED_FRAMES:
        return Shots(smooth, smooth / _GIF_RATE, shrink=math.sqrt(count / smooth))
    share = _MOST_FRAMES / _FRAMES_PER_TURN / loop.geared_turns
    return Shots(count, count / _GIF_RATE, share, caption=_ONLY_THE_START)


def video_shots(loop: Loop, steps: int | None) -> Shots:
    """At the true pace, unless that is too fast for a screen to show."""
    seconds = loop.seconds if math.isfinite(loop.seconds) else loop.turns * _FRAMES_PER_TURN / _GIF_RATE
    turns = 1.0 if loop.is_programmed else loop.turns
    fewest = _FEWEST_VIDEO_FRAMES_PER_TURN * turns
    share = 1.0
    captions = []
    if steps:
        count = steps
    elif fewest > _MOST_VIDEO_FRAMES:
        count = _MOST_GEARED_FRAMES
        share = count / _GEARED_FRAMES_PER_TURN / turns
        captions.append(_ONLY_THE_START)
    else:
        most = _MOST_VIDEO_FRAMES if loop.is_programmed else _MOST_VIDEO_FRAMES_PER_TURN * turns
        smooth = max(seconds * _VIDEO_RATE, min(_FRAMES_PER_TURN * turns, seconds / SHORTEST_FRAME), fewest)
        count = int(min(smooth, most, _MOST_VIDEO_FRAMES))
    seconds *= share
    slowing = _slowing(count * SHORTEST_FRAME / seconds)
    if slowing > 1:
        captions.append(f"{slowing} times slower than life")
    shrink = math.sqrt(min(1.0, _MOST_GEARED_FRAMES / count))
    return Shots(count, seconds * slowing, share, shrink, ". ".join(captions))


def _slowing(least: float) -> int:
    """The first of 1, 2, 5, 10, 20 … that is enough."""
    decade = 10 ** max(0, math.floor(math.log10(least)))
    return next(int(step * decade) for step in (1, 2, 5, 10) if step * decade >= round(least, 6))
