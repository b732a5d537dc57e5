"""The kinematic image space of the motion task that a four-bar carries."""

from linkstudio.analysis.study import Study
from linkstudio.errors import LinkStudioError
from linkstudio.exports.request import Request
from linkstudio.exports.view import View
from linkstudio.model.design import Design
from linkstudio.model.spherical import planar
from linkstudio.render.figures.figure import Figure, solid_figure
from linkstudio.synthesis.carried import shown_task
from linkstudio.synthesis.result import Solution

_ONLY_MOTION = "Only a four-bar from the motion wizard has an image space."


def _own_solution(design: Design) -> Solution | None:
    """Solve the task again, and take the four-bar whose fixed pivots are nearest to the design's."""
    from linkstudio.synthesis.tasks import synthesise

    if not set("OABGC") <= design.points.keys():
        return None
    assert design.task

    def distance(solution: Solution) -> float:
        found = planar(solution.design, "The image space")
        return sum(abs(found.at[pivot] - design.at[pivot]) for pivot in "OG")

    four_bars = [solution for solution in synthesise(design.task).solutions if "image_space" in solution.details]
    return min(four_bars, key=distance, default=None)


def _with_motion_task(study: Study) -> Design:
    carried = shown_task(study)
    design = carried.alone.subject if carried else None
    if not isinstance(design, Design) or not design.task or design.task.get("task") != "motion":
        raise LinkStudioError(_ONLY_MOTION)
    return design


def _pages(request: Request) -> list[Figure]:
    from linkstudio.render.three_d.image import image_space

    solution = _own_solution(_with_motion_task(request.study))
    if not solution:
        raise LinkStudioError(_ONLY_MOTION)
    return [solid_figure(image_space(solution), request.options.image_eye)]


VIEW = View("image", "Image space of the motion task", _pages, needs=_with_motion_task)
