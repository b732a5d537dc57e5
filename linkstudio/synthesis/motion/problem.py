"""A motion task as the search sees it.

Places are measured from the poses' middle, in units of the task's size. A point of the body goes by the place that it
has in the first pose, so the poses are displacements, which are the same wherever the body's origin lies. The origin
is only the traced point: the linkage is kept near it, and a fit's error is measured there.
"""

import itertools
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from linkstudio.model.design import MILLIMETRES
from linkstudio.model.geometry import Complexes, Floats
from linkstudio.synthesis.limits import Box, Boxes, distance_to_box
from linkstudio.synthesis.motion.dyads import Dyad
from linkstudio.synthesis.motion.task import MotionTask, Poses

_BENCH_SIZE = 50.0  # millimetres, for a task that gives no length at all: a turn about the body's origin
_ROUNDING = 1e-12  # of the coordinates: an origin that moves less stands still
_REACH = 2  # sizes, at most, from the poses to a place that the task names
_LINKS_ACROSS = 4  # a linkage sweeps a box about so many sizes across


class Site(NamedTuple):
    """What the task says of one dyad: its chosen pivots, and the boxes for them."""

    fixed: complex | None = None
    moving: complex | None = None
    fixed_box: Box | None = None
    moving_box: Box | None = None

    @property
    def is_chosen(self) -> bool:
        return self.fixed is not None or self.moving is not None

    def distance(self, fixed: complex | Complexes | None, moving: complex | Complexes | None) -> float | Floats:
        """How far pivots are from their boxes, together."""
        total: float | Floats = 0.0
        for pivot, box in ((fixed, self.fixed_box), (moving, self.moving_box)):
            if pivot is not None and box:
                total = total + distance_to_box(pivot, box)
        return total


class Layout(NamedTuple):
    """One way to share the task's pivots and boxes between the two dyads."""

    driver: Site
    follower: Site


@dataclass(frozen=True)
class Problem:
    task: MotionTask
    wanted: Poses  # as the user states them
    middle: complex
    size: float
    poses: Poses
    tracer: complex  # the body's origin
    timing: Floats | None  # radians from the first pose
    fixed_pivots: tuple[complex, ...]
    moving_pivots: tuple[complex, ...]
    regions: Boxes
    moving_regions: Boxes

    @classmethod
    def of(cls, task: MotionTask) -> "Problem":
        wanted = task.wanted
        middle = complex(wanted.origins.mean())
        fixed = [complex(*at) for at in task.fixed_pivots]
        moving = [complex(wanted.carry(complex(*at))[0]) for at in task.moving_pivots]
        size = _size(task, middle, fixed + moving)

        def scaled_box(box: Box) -> Box:
            x0, y0, x1, y1 = box
            low = (complex(min(x0, x1), min(y0, y1)) - middle) / size
            high = (complex(max(x0, x1), max(y0, y1)) - middle) / size
            return low.real, low.imag, high.real, high.imag

        places = (wanted.origins - middle) / size
        turns = wanted.turns / wanted.turns[0]
        return cls(
            task,
            wanted,
            middle,
            size,
            poses=Poses(places - turns * places[0], turns),
            tracer=complex(places[0]),
            timing=np.radians(np.subtract(task.timing, task.timing[0])) if task.timing else None,
            fixed_pivots=tuple((at - middle) / size for at in fixed),
            moving_pivots=tuple((at - middle) / size for at in moving),
            regions=tuple(map(scaled_box, task.regions)),
            moving_regions=tuple(map(scaled_box, task.moving_regions)),
        )

    @property
    def count(self) -> int:
        return len(self.task.poses)

    @property
    def link_lengths(self) -> tuple[float, float] | None:
        if not self.task.link_lengths:
            return None
        least, greatest = self.task.link_lengths
        return least / self.size, greatest / self.size

    @property
    def layouts(self) -> list[Layout]:
        """All of them, but for those that put a chosen pivot further from its box than another does."""
        chosen = [Site(fixed=at) for at in self.fixed_pivots] + [Site(moving=at) for at in self.moving_pivots]
        ways = itertools.product(
            itertools.permutations([*chosen, Site(), Site()][:2]),
            itertools.permutations(_one_each(self.regions)),
            itertools.permutations(_one_each(self.moving_regions)),
        )
        misfits = {}
        for way in ways:
            sites = [site._replace(fixed_box=box, moving_box=pin_box) for site, box, pin_box in zip(*way, strict=True)]
            misfits[Layout(*sites)] = sum(site.distance(site.fixed, site.moving) for site in sites)
        least = min(misfits.values())
        return [layout for layout, misfit in misfits.items() if misfit <= least]

    def scaled(self, place: complex) -> complex:
        return (place - self.middle) / self.size

    def placed(self, scaled: Complexes) -> Complexes:
        return self.middle + self.size * scaled

    def placed_poses(self, poses: Poses) -> Poses:
        """As the user states them."""
        return Poses(self.placed(poses.carry(self.tracer)), poses.turns * self.wanted.turns[0])

    def placed_dyad(self, dyad: Dyad) -> Dyad:
        """With its moving pivot, and a line on the body, in the user's frame of the body."""
        first_turn = complex(self.wanted.turns[0])
        return Dyad(
            dyad.kind,
            fixed=complex(self.middle + self.size * dyad.fixed),
            moving=complex(self.size * (dyad.moving - self.tracer) / first_turn),
            along=dyad.along / first_turn if dyad.kind == "RP" else dyad.along,
        )


def _one_each(boxes: Boxes) -> tuple[Box | None, Box | None]:
    return (boxes[0], boxes[-1]) if boxes else (None, None)


def _size(task: MotionTask, middle: complex, pivots: list[complex]) -> float:
    """That of the origin's travel, unless the task's other lengths call for a larger linkage."""
    distances = [abs(pivot - middle) for pivot in pivots]
    distances += [float(distance_to_box(middle, box)) for box in task.regions + task.moving_regions]
    least, greatest = task.link_lengths or (0.0, np.inf)
    size = max(task.wanted.spread, max(distances, default=0.0) / _REACH, least)
    if size > _ROUNDING * abs(middle):
        return size
    widths = [abs(complex(x1 - x0, y1 - y0)) for x0, y0, x1, y1 in task.regions + task.moving_regions]
    bounds = [greatest / _REACH, (task.max_size or np.inf) / _LINKS_ACROSS, *filter(None, widths)]
    return min(_BENCH_SIZE / MILLIMETRES[task.units], *bounds)
