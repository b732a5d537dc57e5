"""A view as a picture or an animation, in the size that was asked for."""

from collections.abc import Callable

from linkstudio.errors import FileError
from linkstudio.exports.request import Request, Settings
from linkstudio.exports.shots import Loop, gif_shots, video_shots
from linkstudio.exports.view import ANIMATIONS, View
from linkstudio.progress import share
from linkstudio.render.figures import writers
from linkstudio.render.figures.figure import Figure

_PNG_SCALE, _GIF_SCALE, _VIDEO_SCALE = 2.0, 0.9, 1.2  # pixels to one of the figure's, unless a size is given
_PREPARING, _PAINTING = 0.05, 0.85  # of the time of an animation; the rest is for compressing
_LONGEST_SIDE = 8000  # pixels
_MOST_GIF_PIXELS = 400_000_000  # in all its frames, which are held in memory together
_MOST_VIDEO_PIXELS = 4_000_000_000  # more would take many minutes


def prepare_picture(view: View, suffix: str, request: Request) -> Callable[[], bytes]:
    """Charts can be painted only on the GUI thread, so that is left to the function that this returns."""
    if suffix in ANIMATIONS:
        data = _animation(view, suffix, request)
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


def _animation(view: View, suffix: str, request: Request) -> bytes:
    is_gif = suffix == ".gif"
    loop = Loop(request.study)
    shots = (gif_shots if is_gif else video_shots)(loop, request.settings.steps)
    usual_scale = shots.shrink * (_GIF_SCALE if is_gif else _VIDEO_SCALE)
    most_pixels = _MOST_GIF_PIXELS if is_gif else _MOST_VIDEO_PIXELS
    figure_at = view.in_any_pose(request._replace(progress=share(request.progress, 0, _PREPARING)))

    def frame(number: int) -> writers.Picture:
        request.progress(_PREPARING + _PAINTING * number / shots.frames)
        page = figure_at(loop.at(shots.share * number / shots.frames))
        if shots.caption:
            page = writers.captioned(page, shots.caption)
        picture = writers.image(*_sized(page, request.settings, usual_scale))
        if shots.frames * picture.width() * picture.height() > most_pixels:
            millions = most_pixels // 10**6
            raise FileError(f"The frames would hold over {millions} million pixels. Ask for fewer, or smaller.")
        return picture

    if is_gif:
        animation = writers.Animation()
        for number in range(shots.frames):
            animation.add_frame(frame(number))
        return animation.gif(shots.seconds)
    from linkstudio.render.figures import video

    film = video.Film(frame, shots.frames, shots.seconds)
    return video.webm(film) if suffix == ".webm" else video.webp(film)
