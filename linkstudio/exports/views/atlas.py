"""The curves of points all over the coupler."""

from typing import TYPE_CHECKING

from linkstudio.analysis.study import Study
from linkstudio.errors import LinkStudioError
from linkstudio.exports.request import Request
from linkstudio.exports.view import View
from linkstudio.render.figures.figure import Figure

if TYPE_CHECKING:
    from linkstudio.render.atlas import Atlas


def _atlas(study: Study) -> "Atlas":
    from linkstudio.render.atlas import Atlas

    atlas = Atlas.of(study)
    if not atlas:
        raise LinkStudioError("Only a mechanism with a moving coupler has an atlas.")
    return atlas


def _pages(request: Request) -> list[Figure]:
    from linkstudio.render.theme import LIGHT

    atlas = _atlas(request.study)
    return [Figure(640, 800, lambda painter, width, height: atlas.paint(painter, LIGHT, width, height))]


VIEW = View("atlas", "Coupler atlas", _pages, needs=_atlas)
