"""A view as a picture or an animation, in the size that was asked for."""

import math
from collections.abc import Callable

from linkstudio.analysis.moment import Moment
from linkstudio.analysis.study import PlanarStudy, Study
from linkstudio.errors import FileError
from linkstudio.exports.request import Request, Settings
from linkstudio.exports.view import View
from linkstudio.kinematics.mechanism import Mechanism
from linkstudio.kinematics.movement import Movement
from linkstudio.model.design import GROUND
from linkstudio.render.figures import writers
from linkstudio.render.figures.figure import Figure

_PNG_SCALE, _GIF_SCALE = 2.0, 0.9  # pixels to one of the figure's, unless a size is given
_LONGEST_SIDE = 8000  # pixels
_FRAMES_PER_TURN, _MOST_FRAMES = 72, 360  # unless their number is given
_GEARED_FRAMES_PER_TURN, _MOST_GEARED_FRAMES = 48, 720  # with fewer, a pinion's teeth seem to run backwards
_FRAMES_A_SECOND = 25  # of a program
_MOST_PIXELS = 400_000_000  # in all the frames of a GIF


def prepare_picture(view: View, suffix: str, request: Request) -> Callable[[], bytes]:
    """Charts can be painted only on the GUI thread, so that is left to the function that this returns."""
    if suffix == ".gif":
        data = _animation(view, request)
        return lambda: data
    pages = view.pages(request)
    if suffix == ".png":
        figure, scale = _sized(pages[0], request.settings, _PNG_SCALE)
        return lambda: writers.png(figure, scale)
    if not pages[0].to_scale:
        figure, _ = _sized(pages[0], request.settings, 1.0)
        pages = [figure]
    if suffix == ".svg":
        return lambda: writers.svg(pages[0], request.title)
    return lambda: writers.pdf(pages, request.title)


def _sized(figure: Figure, settings: Settings, usual_scale: float) -> tuple[Figure, float]:
    """The figure in the shape that was asked for, and its pixels to one of its own."""
    width, height = settings.width, settings.height
    if width and height:
        scale = min(width / figure.width, height / figure.height)
        return figure._replace(width=width / scale, height=height / scale), scale
    if width:
        scale = width / figure.width
    elif height:
        scale = height / figure.height
    else:
        scale = usual_scale
    return figure, min(scale, _LONGEST_SIDE / max(figure.width, figure.height))


def _laps(study: Study) -> dict[Movement, float]:
    """How often each machine goes round while the slowest does so once. The counts are whole, so that it all loops,
    unless a program sets the clock."""
    if not isinstance(study, PlanarStudy):
        return {study.movement: 1}
    slowest = study.machines.slowest
    others = (each for each in study.machines.running if each is not slowest and each.rate and slowest.rate)
    laps: dict[Movement, float] = {each: slowest.duration / each.duration for each in others if each.circuit.moves}
    if study.steady is study:
        laps = {each: round(count) for each, count in laps.items()}
    return {slowest: 1, **laps}


def _usual_frames(laps: dict[Movement, float], seconds: float | None) -> int:
    if seconds is None:
        count = _FRAMES_PER_TURN * max(laps[each] * max(1.0, each.circuit.length / math.tau) for each in laps)
    else:
        count = min(max(seconds * _FRAMES_A_SECOND, _FRAMES_PER_TURN), seconds // writers.SHORTEST_FRAME)
    return min(_MOST_FRAMES, max(2, round(count)))


def _animation(view: View, request: Request) -> bytes:
    study = request.study
    if isinstance(study, PlanarStudy):
        study = study.focused(min(study.machines.slowest.links, default=GROUND))
    if not study.movement.circuit.moves:
        raise FileError("Nothing in this design moves, so there is no animation.")
    laps = _laps(study)
    seconds = None if study.steady is study else study.movement.duration  # a program is shown at its true pace
    count = request.settings.steps or _usual_frames(laps, seconds)
    usual_scale = _GIF_SCALE
    shown_share = 1.0  # of the lap: less, if it has too many turns to be shown whole
    if seconds is None and not request.settings.steps:
        smooth = _GEARED_FRAMES_PER_TURN * study.movement.geared_turns
        if smooth > _MOST_GEARED_FRAMES:
            shown_share = _MOST_FRAMES / _FRAMES_PER_TURN / study.movement.geared_turns
        elif smooth > count:  # more frames, and smaller ones, so that the file does not grow
            usual_scale *= math.sqrt(count / smooth)
            count = smooth
    animation = writers.Animation()
    for number in range(count):
        request.progress(0.9 * number / count)  # the rest is for compressing
        travels = {each: float(each.circuit.travel_at(laps[each] * number / count % 1)) for each in laps}
        own = travels.pop(study.movement)
        moment = Moment(
            study, own, {min(each.links): at for each, at in travels.items() if isinstance(each, Mechanism)}
        )
        if shown_share < 1:
            moment = Moment(study).at(shown_share * study.movement.circuit.length * number / count)
        page = view.pages(request._replace(moment=moment))[0]
        if shown_share < 1:
            page = writers.captioned(page, "The start of a longer motion")
        figure, scale = _sized(page, request.settings, usual_scale)
        picture = writers.image(figure, scale)
        if count * picture.width() * picture.height() > _MOST_PIXELS:
            millions = _MOST_PIXELS // 10**6
            raise FileError(f"The frames would hold over {millions} million pixels. Ask for fewer, or smaller.")
        animation.add_frame(picture)
    return animation.gif(seconds)
