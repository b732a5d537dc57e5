"""True mobility by rank, what is wrong with a sketch, and how to move as much of it as can move."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from linkstudio.errors import listing
from linkstudio.kinematics.junction import unfolds
from linkstudio.kinematics.loops import Loops, null_space
from linkstudio.kinematics.plan import Plan
from linkstudio.kinematics.skeleton import Groups, Input, Skeleton
from linkstudio.kinematics.solver import Solver
from linkstudio.model.design import GROUND, Design, Drive
from linkstudio.model.geometry import Floats

REMOVE_SOMETHING = " Remove a link or a joint."

_SINGULAR = 1e-6  # a drawn pose with a smaller lean or singular value is not trusted to show the mobility
_TRIAL_MOVES = (0.1, 0.01)  # the shorter one is for a mechanism that has little room
_STILL = 1e-7  # a joint or a body with a smaller rate does not take part in a motion
_RIGID = 1e-11  # a joint of a regular mechanism with a smaller rate in every motion is welded
_MOST_TRIALS = 16
_SHAKE = 2e-6  # how far the joints of a rigid but shaky part give, when its loops close to round-off


@dataclass(frozen=True)
class Finding:
    """Something that keeps a sketch from moving as drawn, in words, with the links at fault."""

    kind: Literal["locked", "loose", "undriven", "overdriven", "stuck", "nearly"]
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


def anchor(design: Design, skeleton: Skeleton) -> tuple[Skeleton, list[tuple[str, ...]]]:
    """Weld one body of each floating part to the ground. Returns the links of those parts too."""
    part = Groups(skeleton.pairs)
    floating = sorted({part[body] for body in skeleton.bodies} - {0})
    if not floating:
        return skeleton, []
    bases = {part[body]: body for body in (skeleton.body_of[drive.base] for drive in design.drives)}
    links = [skeleton.links_of(body for body in skeleton.bodies if part[body] == each) for each in floating]
    return skeleton.welded((0, bases.get(each, each)) for each in floating), links


def inputs_of(design: Design, skeleton: Skeleton, drives: tuple[Drive, ...]) -> list[Input]:
    """The drives as inputs. The parameter grows with the first one's travel, and the fastest has rate ±1."""
    rates = [drive.rate / design.size if drive.slide else math.radians(drive.rate) for drive in drives]
    if not any(rates):
        rates[:1] = [1.0] * bool(rates)
    scale = math.copysign(max(map(abs, rates)), rates[0]) if rates else 1.0
    prisms = {prism.name: (prism.body, prism.guide) for prism in skeleton.prisms}
    inputs = []
    for drive, rate in zip(drives, rates, strict=True):
        if drive.link:
            inputs.append(Input(skeleton.body_of[drive.link], skeleton.body_of[drive.base], None, rate / scale))
        else:
            inputs.append(Input(*prisms.get(str(drive.slide), (0, 0)), drive.slide, rate / scale))
    return inputs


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
    drives = tuple(sorted(drives, key=lambda drive: not drive.speed))
    plan = Plan(skeleton, inputs_of(design, skeleton, drives))
    dof = len(drives)
    if not drives or not _is_sound(plan):
        dof, drives, skeleton = _diagnose(design, skeleton, drives, stand_in, findings)
        plan = Plan(skeleton, inputs_of(design, skeleton, drives))
    return Freedom(dof + 3 * len(floating), gruebler, tuple(findings), drives), plan


def _is_sound(plan: Plan) -> bool:
    """Whether the drives plainly determine a motion: no equation is missing, repeated or singular for good."""
    if any(each.body == each.base for each in plan.inputs):
        return False
    if any(abs(dyad.drawn_lean(plan.skeleton.at)) < _SINGULAR for dyad in plan.dyads):
        return plan.closed_form and len(plan.inputs) == 1 and unfolds(Solver(plan))
    if plan.closed_form:
        return True
    loops = Loops(plan.skeleton, plan.inputs, plan.core)
    jacobian = loops.equations(np.zeros(loops.unknowns))[1][:, :-1]
    return len(jacobian) == loops.unknowns - 1 and not len(null_space(jacobian, _SINGULAR))


def _diagnose(
    design: Design, skeleton: Skeleton, drives: tuple[Drive, ...], stand_in: bool, findings: list[Finding]
) -> tuple[int, tuple[Drive, ...], Skeleton]:
    """Add to `findings`. Returns the mobility, the drives that work, and the skeleton with loose joints held."""
    loops, y, motions = _true_motions(design, skeleton, drives)
    skeleton, dof, working = loops.skeleton, len(motions), []
    for drive, each in zip(drives, inputs_of(design, skeleton, drives), strict=True):
        row = loops.joint_row(*each[:3]) if each.body != each.base else np.zeros(loops.unknowns)
        if (fewer := _without(motions, row)) is not None:
            working.append(drive)
            motions = fewer
        elif not row.any():
            links = skeleton.links_of({each.body, each.base})
            message = f"Locked: {drive.label} cannot move, because {_rigid(links)}.{REMOVE_SOMETHING}"
            findings.append(Finding("locked", message, links))
        else:
            message = f"Too many drives: the others already decide how {drive.label} moves, so it is ignored."
            findings.append(Finding("overdriven", message, skeleton.links_of({each.body, each.base})))
    if not dof and not drives and not findings and stand_in and (links := skeleton.links_of({0})):
        findings.append(Finding("locked", f"Locked: {_rigid(links)}.{REMOVE_SOMETHING}", links))
    if not working and stand_in:
        for drive in _stand_ins(design, skeleton):
            if (fewer := _without(motions, loops.joint_row(*inputs_of(design, skeleton, (drive,))[0][:3]))) is not None:
                name = drive.link or design.slides[str(drive.slide)].link
                message = f"Undriven: {name} is moved for now. Put a drive on a joint to choose the input."
                findings += [] if findings else [Finding("undriven", message, (name,))]
                working, motions = [drive], fewer
                break
    if len(motions):
        links = skeleton.links_of(_moving(loops, y, motions))
        count = "1 freedom" if len(motions) == 1 else f"{len(motions)} freedoms"
        message = f"Loose: {listing(links)} can move with the drives held ({count} left). Add a link or a drive."
        findings.append(Finding("loose", message, links))
        skeleton = skeleton.welded(_holds(loops, motions))
    return dof, tuple(working), skeleton


def _rigid(links: tuple[str, ...]) -> str:
    return f"{listing(links)} {'is held rigid' if len(links) == 1 else 'form a rigid structure'}"


def _true_motions(design: Design, skeleton: Skeleton, drives: tuple[Drive, ...]) -> tuple[Loops, Floats, Floats]:
    """The loops with rigid parts welded, a general pose near the drawn one, and a basis of the motions there.

    The rank in the drawn pose is too low if that pose is special, or if a rigid part is shaky. So the mechanism is
    first moved a short way. Several branches may pass through a special pose; the one that counts lets most of the
    drives work. Joints that stay still on it are rigid.
    """
    while True:
        loops = Loops(skeleton)
        drawn = np.zeros(loops.unknowns)
        motions = _motions(loops, drawn, _SINGULAR)
        regular = 2 * len(loops.closure) + len(motions) == loops.unknowns - 1
        inputs = [each for each in inputs_of(design, skeleton, drives) if each.body != each.base]
        rows = np.array([loops.joint_row(each.body, each.base, each.slide) for each in inputs])
        lead = rows[0] if inputs else drawn
        trials = 1 if regular else min(4 * len(motions) - 2, _MOST_TRIALS)
        poses: list[Floats] = []
        for distance in _TRIAL_MOVES:
            poses += loops.poses_beside(motions, distance, trials, lead)
            if any(_moved(rows, pose) == len(rows) for pose in poses):
                break
        joints = loops.joint_rows
        y = max(poses, key=lambda pose: (_moved(rows, pose), _moved(joints, pose)), default=drawn)
        motions = _motions(loops, y)
        if regular:
            moving = abs(joints @ motions.T).max(1, initial=0) > _RIGID
        else:
            moving = abs(joints @ y) > _SHAKE
        rigid = [joint[:2] for joint, moves in zip(loops.joints, moving, strict=True) if not moves]
        if not rigid:
            return loops, y, motions
        skeleton = skeleton.welded(rigid)


def _motions(loops: Loops, y: Floats, threshold: float = 1e-8) -> Floats:
    """A basis of the first-order motions in a pose. The parameter has no part in them."""
    parameter = np.eye(loops.unknowns)[-1:]
    return null_space(np.vstack([loops.equations(y)[1], parameter]), threshold)


def _moved(rows: Floats, y: Floats) -> int:
    """How many of these joints are not where they were drawn."""
    return int(np.count_nonzero(abs(rows @ y) > _SHAKE)) if len(rows) else 0


def _without(motions: Floats, row: Floats) -> Floats | None:
    """The motions that keep a joint still; None if they all do."""
    rates = motions @ row
    return null_space(rates[None], 0) @ motions if np.linalg.norm(rates) > _STILL else None


def _moving(loops: Loops, y: Floats, motions: Floats) -> list[int]:
    rows = np.array([loops.place_row(body, at) for body in loops.bodies for at in (0, 1)])
    speeds = abs(loops.linearise(rows, y)[1] @ motions.T).reshape(len(loops.bodies), -1).max(1)
    return [body for body, speed in zip(loops.bodies, speeds, strict=True) if speed > _STILL]


def _holds(loops: Loops, motions: Floats) -> list[tuple[int, int]]:
    """Joints to hold still so that no motion is left, the farthest from the ground first."""
    holds = []
    for joint in sorted(loops.joints, key=lambda joint: -loops.depth[joint[0]] - loops.depth[joint[1]]):
        if (fewer := _without(motions, loops.joint_row(*joint))) is not None:
            holds.append(joint[:2])
            motions = fewer
    return holds


def _stand_ins(design: Design, skeleton: Skeleton) -> list[Drive]:
    """Drives to try on an undriven sketch: cranks first, the shortest of them first, then slides."""
    cranks = []
    for point, bodies in skeleton.pins.items():
        for link in design.holders[point] if 0 in bodies else ():
            if skeleton.body_of[link]:
                arms = [design.distance(point, p) for p in design.links[link] if p != point and p in skeleton.pins]
                cranks.append((min(arms, default=math.inf), link))
    slides = [Drive(slide=prism.name, speed=design.size / 4) for prism in skeleton.prisms]
    return [Drive(link, GROUND) for _, link in sorted(cranks)] + slides
