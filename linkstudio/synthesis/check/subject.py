"""The linkage that a task's requirements speak of."""

from dataclasses import replace
from functools import cached_property

from linkstudio.analysis.study import PlanarStudy, Study
from linkstudio.model.design import GROUND, MILLIMETRES, Design, Drive
from linkstudio.synthesis.limits import FOUR_BAR, GoalTask, Task
from linkstudio.synthesis.related_linkages import MOTOR


class Subject:
    """`whole` is the machine as it is drawn, and `linkage` the same without its driving dyad, if it has one."""

    def __init__(self, whole: Study, task: Task) -> None:
        self.whole = whole
        self.linkage = whole
        self.units = task.units
        self.to_task_units = 1.0
        if isinstance(whole, PlanarStudy):
            self.to_task_units = MILLIMETRES[whole.design.units] / MILLIMETRES[task.units]
            if not whole.four_bar and _may_have_driver(whole.design, task):
                self.linkage = _without_driver(whole.design) or whole

    @cached_property
    def size(self) -> float:
        """In the task's units."""
        design = self.linkage.subject
        return design.size * self.to_task_units if isinstance(design, Design) else 1.0

    @property
    def is_driven_by_slider(self) -> bool:
        study = self.whole
        return bool(isinstance(study, PlanarStudy) and study.mechanism.drive and study.mechanism.drive.slide)

    def length_text(self, length: float) -> str:
        return f"{length:.4g} {self.units}"


def _may_have_driver(design: Design, task: Task) -> bool:
    """A four-bar with a driving dyad is a Watt six-bar. Where a task allows those, the motor's name tells."""
    if not isinstance(task, GoalTask):
        return True
    if task.is_tuned:
        return False
    return task.links == FOUR_BAR or any((drive.link or "").startswith(MOTOR) for drive in design.drives)


def _without_driver(design: Design) -> PlanarStudy | None:
    """The four-bar that a motor rocks through a crank and a rod, driven where that rod is pinned."""
    if len(design.drives) != 1 or not (motor := design.drives[0].link):
        return None
    rods = _neighbours(design, motor)
    rocked = _neighbours(design, rods[0], but=motor) if len(rods) == 1 else []
    if len(rocked) != 1 or not design.shared_points(rocked[0], GROUND):
        return None
    links = {name: held for name, held in design.links.items() if name not in (motor, rods[0])}
    if design.gears or any({slide.link, slide.guide} - links.keys() for slide in design.slides.values()):
        return None
    bare = replace(design, constraints=(), measures={}, colours={}, masses={}, loads={}, springs={}, friction={})
    study = PlanarStudy(replace(bare, shapes={}, fits={}, links=links, drives=(Drive(rocked[0]),)))
    return study if study.four_bar else None


def _neighbours(design: Design, link: str, but: str = GROUND) -> list[str]:
    """The moving links that are pinned to a link."""
    pinned = {other for point in design.links[link] for other in design.holders[point]}
    return sorted(pinned - {link, but, GROUND})
