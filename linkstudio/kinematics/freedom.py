"""A mechanism's freedom, what is wrong with its sketch, and how to move as much of it as can move.

Each drive in turn takes one of the true motions away. A drive that finds none is locked, or one too many. Motions that
are left over are loose, and joints are held until there are none.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from linkstudio.errors import listing
from linkstudio.kinematics.junction import unfolds
from linkstudio.kinematics.loops import null_space
from linkstudio.kinematics.plan import Plan
from linkstudio.kinematics.skeleton import GROUND_BODY, Skeleton, anchor, inputs_of
from linkstudio.kinematics.solver import Solver
from linkstudio.kinematics.tolerances import SINGULAR
from linkstudio.kinematics.true_motions import true_motions
from linkstudio.model.design import GROUND, Design, Drive
from linkstudio.model.gears import wheel_links
from linkstudio.model.geometry import Floats

REMOVE_SOMETHING = " Remove a link or a joint."

_STILL = 1e-7  # a joint or a body with a smaller rate does not take part in a motion


@dataclass(frozen=True)
class Finding:
    """Something that keeps a sketch from moving as it was meant to, in words, with the links at fault."""

    kind: Literal["locked", "loose", "undriven", "overdriven", "stuck", "nearly", "program"]
    message: str
    links: tuple[str, ...]


@dataclass(frozen=True)
class Freedom:
    """`dof` is the true mobility and `gruebler` the count from links and joints.

    `drives` are those that move the mechanism: the design's working ones, or a stand-in if it has none.
    """

    dof: int
    gruebler: int
    findings: tuple[Finding, ...]
    drives: tuple[Drive, ...]


def examine(
    design: Design, braced: Skeleton, gruebler: int, drives: tuple[Drive, ...], stand_in: bool
) -> tuple[Freedom, Plan]:
    """The mechanism's freedom, and a plan in which the working drives determine every body.

    With `stand_in`, a mechanism that no drive moves gets one for the time being.
    """
    skeleton, floating = anchor(design, braced)
    findings = [
        Finding("loose", f"Nothing joins {listing(links)} to the ground. Add a ground pivot or a slider.", links)
        for links in floating
    ]
    floating_dof = 3 * len(floating)
    drives = tuple(sorted(drives, key=lambda drive: not drive.speed))
    plan = Plan(skeleton, inputs_of(design, skeleton, drives))
    if drives and _is_sound(plan):
        return Freedom(len(drives) + floating_dof, gruebler, tuple(findings), drives), plan

    diagnosis = _Diagnosis(design, skeleton, drives, findings)
    for drive in drives:
        diagnosis.try_drive(drive)
    if stand_in and not diagnosis.working:
        diagnosis.find_stand_in()
    skeleton = diagnosis.with_loose_joints_held()
    working = tuple(diagnosis.working)
    freedom = Freedom(diagnosis.dof + floating_dof, gruebler, tuple(diagnosis.findings), working)
    return freedom, Plan(skeleton, inputs_of(design, skeleton, working))


def _is_sound(plan: Plan) -> bool:
    """Whether the drives plainly determine a motion: no equation is missing, repeated or singular for good."""
    if any(each.body == each.base for each in plan.inputs):
        return False
    if any(abs(dyad.drawn_lean(plan.skeleton.at)) < SINGULAR for dyad in plan.dyads):
        return plan.closed_form and len(plan.inputs) == 1 and unfolds(Solver(plan))
    if plan.closed_form:
        return True
    loops = plan.core_loops
    jacobian = loops.jacobian(np.zeros(loops.unknowns))[:, :-1]
    return len(jacobian) == loops.unknowns - 1 and not len(null_space(jacobian, SINGULAR))


class _Diagnosis:
    """`findings` are those so far; the diagnosis adds its own."""

    def __init__(self, design: Design, skeleton: Skeleton, drives: tuple[Drive, ...], findings: list[Finding]) -> None:
        self._design = design
        self._loops, self._pose, self._motions = true_motions(design, skeleton, drives)  # the motions still left
        self._skeleton = self._loops.skeleton
        self.dof = len(self._motions)
        self.findings = list(findings)
        self.working: list[Drive] = []

    def _takes_a_motion(self, row: Floats) -> bool:
        """Keep only the motions that leave a joint still. Returns whether any moved it."""
        rates = self._motions @ row
        if np.linalg.norm(rates) <= _STILL:
            return False
        self._motions = null_space(rates[None], 0) @ self._motions
        return True

    def try_drive(self, drive: Drive) -> None:
        (driven,) = inputs_of(self._design, self._skeleton, (drive,))
        row = self._loops.input_row(driven)
        links = self._skeleton.links_of({driven.body, driven.base})
        if self._takes_a_motion(row):
            self.working.append(drive)
        elif row.any():
            message = f"Too many drives: the others already decide how {drive.label} moves, so it is ignored."
            self.findings.append(Finding("overdriven", message, links))
        else:
            message = f"Locked: {drive.label} cannot move, because {_rigid(links)}.{self._cure(links)}"
            self.findings.append(Finding("locked", message, links))

    def find_stand_in(self) -> None:
        """Being undriven, or being a structure, is only said if nothing else has been."""
        for drive in _stand_ins(self._design, self._skeleton):
            (driven,) = inputs_of(self._design, self._skeleton, (drive,))
            if self._takes_a_motion(self._loops.input_row(driven)):
                self.working = [drive]
                name = drive.link or self._design.slides[str(drive.slide)].link
                message = f"Undriven: {name} is moved for now. Put a drive on a joint to choose the input."
                self.findings = self.findings or [Finding("undriven", message, (name,))]
                return
        rigid = self._skeleton.links_of({GROUND_BODY})
        if not self.dof and not self.findings and rigid:
            self.findings.append(Finding("locked", f"Locked: {_rigid(rigid)}.{self._cure(rigid)}", rigid))

    def _cure(self, rigid: tuple[str, ...]) -> str:
        gears = [name for name, gear in self._design.gears.items() if set(wheel_links(gear)) <= {GROUND, *rigid}]
        if not gears:
            return REMOVE_SOMETHING
        return f" The train of {listing(gears)} cannot turn: remove a gear or a joint, or change a ratio."

    def with_loose_joints_held(self) -> Skeleton:
        """The joints that are farthest from the ground are held first."""
        if not len(self._motions):
            return self._skeleton
        links = self._skeleton.links_of(self._moving_bodies())
        count = "1 freedom" if len(self._motions) == 1 else f"{len(self._motions)} freedoms"
        message = f"Loose: {listing(links)} can move with the drives held ({count} left). Add a link or a drive."
        self.findings.append(Finding("loose", message, links))
        depth = self._loops.depth
        pairs = sorted(self._loops.pairs, key=lambda pair: -depth[pair.body] - depth[pair.base])
        held = [(pair.body, pair.base) for pair in pairs if self._takes_a_motion(self._loops.joint_row(*pair))]
        return self._skeleton.welded(held)

    def _moving_bodies(self) -> list[int]:
        """Going by the speeds of two points of each."""
        loops = self._loops
        rows = np.array([loops.place_row(body, at) for body in loops.bodies for at in (0, 1)])
        _, slopes = loops.linearise(rows, self._pose)
        speeds = abs(slopes @ self._motions.T).reshape(len(loops.bodies), -1).max(1)
        return [body for body, speed in zip(loops.bodies, speeds, strict=True) if speed > _STILL]


def _rigid(links: tuple[str, ...]) -> str:
    return f"{listing(links)} {'is held rigid' if len(links) == 1 else 'form a rigid structure'}"


def _stand_ins(design: Design, skeleton: Skeleton) -> list[Drive]:
    """Drives to try on an undriven sketch: cams first, then cranks from the shortest, then slides."""
    cams = {slide.guide for slide in design.slides.values() if slide.is_loop}
    cranks = []
    pivots = [point for point, bodies in skeleton.pins.items() if GROUND_BODY in bodies and point in design.points]
    for pivot in pivots:
        for link in design.holders[pivot]:
            if skeleton.body_of[link] != GROUND_BODY:
                pins = [point for point in design.links[link] if point != pivot and point in skeleton.pins]
                length = min((design.distance(pivot, pin) for pin in pins), default=math.inf)
                cranks.append((0.0 if link in cams else length, link))
    slides = [Drive(slide=prism.name, speed=design.size / 4) for prism in skeleton.prisms]
    slides = [drive for drive in slides if drive.slide in design.straight_slides]
    return [Drive(link, GROUND) for _, link in sorted(cranks)] + slides
