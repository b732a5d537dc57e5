"""A view as a picture or an animation, in the size that was asked for."""

import math
from collections.abc import Callable

from linkstudio.analysis.moment import Moment
from linkstudio.analysis.study import PlanarStudy
from linkstudio.errors import FileError
from linkstudio.exports.request import Request, Settings
from linkstudio.exports.view import View
from linkstudio.model.design import GROUND
from linkstudio.render.figures import writers
from linkstudio.render.figures.figure import Figure

_PNG_SCALE, _GIF_SCALE = 2.0, 0.9  # pixels to one of the figure's, unless a size is given
_LONGEST_SIDE = 8000  # pixels
_FRAMES_PER_TURN, _MOST_FRAMES = 72, 360  # unless their number is given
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


def _animation(view: View, request: Request) -> bytes:
    """Once round the slowest machine's circuit, so that the frames loop."""
    study = request.study
    if isinstance(study, PlanarStudy):
        study = study.focused(min(study.machines.slowest.links, default=GROUND))
    circuit = study.movement.circuit
    if not circuit.moves:
        raise FileError("Nothing in this design moves, so there is no animation.")
    usual_count = max(_FRAMES_PER_TURN, round(_FRAMES_PER_TURN * circuit.length / math.tau))
    count = request.settings.steps or min(_MOST_FRAMES, usual_count)
    animation = writers.Animation()
    for number in range(count):
        request.progress(0.9 * number / count)  # the rest is for compressing
        moment = Moment(study).laps_later(number / count)
        page = view.pages(request._replace(moment=moment))[0]
        figure, scale = _sized(page, request.settings, _GIF_SCALE)
        picture = writers.image(figure, scale)
        if count * picture.width() * picture.height() > _MOST_PIXELS:
            millions = _MOST_PIXELS // 10**6
            raise FileError(f"The frames would hold over {millions} million pixels. Ask for fewer, or smaller.")
        animation.add_frame(picture)
    return animation.gif()
