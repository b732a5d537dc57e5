"""Whether poses suggest a slider linkage, though they were rounded or are too many to meet."""

import numpy as np

from linkstudio.model.geometry import Floats, xy
from linkstudio.synthesis.motion.four_bars import FourBars
from linkstudio.synthesis.motion.pools import Pool, best_dyad
from linkstudio.synthesis.motion.problem import Problem

STRAIGHT = 1e-2  # sizes; a point that strays further from every line suggests no slide
_LEAST_ROUNDING = 1e-6  # sizes; poses with all their digits may still have come from a calculation
_MOST_DECIMALS = 9


def stray(problem: Problem, family: type[FourBars]) -> float:
    """How far the best slides for such a linkage would have to give, in sizes."""
    kinds = [kind for kind in family.kinds if kind != "RR"]
    if not kinds:
        return 0.0
    if len(kinds) == 1:
        slides = best_dyad(problem, kinds[0])
    else:
        slides = _slides_across(problem)
    return float(slides.stretch(problem.poses).max())


def _slides_across(problem: Problem) -> Pool:
    """The body points that keep their y best, and their x. If a trammel guides the body, both slide."""
    swings = xy(problem.poses.turns - 1)
    (x_from_x, x_from_y), (y_from_x, y_from_y) = np.linalg.lstsq(swings, -xy(problem.poses.origins))[0]
    pins = np.array([y_from_y + 1j * x_from_y, x_from_x - 1j * y_from_x])
    return Pool("PR", pins, pins, np.array([0, np.pi / 2]))


def rounding(problem: Problem) -> float:
    """The stray that rounding to the poses' last digits would explain."""
    poses = np.array(problem.task.poses)
    step = _last_digit(poses[:, :2]) / problem.size + np.radians(_last_digit(poses[:, 2]))
    return float(np.clip(2 * step, _LEAST_ROUNDING, STRAIGHT))


def _last_digit(numbers: Floats) -> float:
    scales = 10.0 ** np.arange(_MOST_DECIMALS)[:, None]
    is_whole = (np.rint(scales * numbers.ravel()) / scales == numbers.ravel()).all(1)
    return float((1 / scales[is_whole]).max(initial=0.0))
