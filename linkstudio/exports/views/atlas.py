"""The curves of points all over the coupler."""

from linkstudio.errors import LinkStudioError
from linkstudio.exports.request import Request
from linkstudio.exports.view import View
from linkstudio.render.figures.figure import Figure


def _pages(request: Request) -> list[Figure]:
    from linkstudio.render.atlas import Atlas
    from linkstudio.render.theme import LIGHT

    atlas = Atlas.of(request.study)
    if not atlas:
        raise LinkStudioError("Only a mechanism with a moving coupler has an atlas.")
    return [Figure(640, 800, lambda painter, width, height: atlas.paint(painter, LIGHT, width, height))]


VIEW = View("atlas", "Coupler atlas", _pages)
