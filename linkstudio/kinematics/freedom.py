"""True mobility by rank, what is wrong with a sketch, and how to move as much of it as can move."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from linkstudio.errors import listing
from linkstudio.kinematics.loops import Loops, null_space
from linkstudio.kinematics.plan import Plan
from linkstudio.kinematics.skeleton import Groups, Input, Skeleton
from linkstudio.model.design import GROUND, Design, Drive
from linkstudio.model.geometry import Floats


@dataclass(frozen=True)
class Finding:
    """Something that keeps a sketch from moving as drawn, in words, with the links at fault."""

    kind: Literal["locked", "loose", "undriven", "overdriven"]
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


def examine(design: Design, drawn: Skeleton, braced: Skeleton) -> tuple[Freedom, Plan]:
    """The mechanism's freedom, and a plan in which the working drives determine every body."""
    skeleton, floating = anchor(design, braced)
    findings = [
        Finding("loose", f"Nothing joins {listing(links)} to the ground. Add a ground pivot or a slider.", links)
        for links in floating
    ]
    drives = tuple(sorted(design.drives, key=lambda drive: not drive.speed))
    plan = Plan(skeleton, inputs_of(design, skeleton, drives))
    dof = len(drives)
    if not drives or not _is_sound(plan):
        dof, drives, skeleton = _diagnose(design, skeleton, drives, findings)
        plan = Plan(skeleton, inputs_of(design, skeleton, drives))
    return Freedom(dof + 3 * len(floating), drawn.gruebler, tuple(findings), drives), plan


def _is_sound(plan: Plan) -> bool:
    """Whether the drives plainly determine a motion: no equation is missing, repeated or singular."""
    if any(abs(dyad.inspect(plan.skeleton.at)[0]) < 1e-6 for dyad in plan.dyads):
        return False
    if any(each.body == each.base for each in plan.inputs):
        return False
    if plan.closed_form:
        return True
    loops = Loops(plan.skeleton, plan.inputs, plan.core)
    jacobian = loops.equations(np.zeros(loops.unknowns))[1][:, :-1]
    return len(jacobian) == loops.unknowns - 1 and not len(null_space(jacobian, 1e-6))


def _diagnose(
    design: Design, skeleton: Skeleton, drives: tuple[Drive, ...], findings: list[Finding]
) -> tuple[int, tuple[Drive, ...], Skeleton]:
    """Add to `findings`. Returns the mobility, the drives that work, and the skeleton with loose joints held."""
    loops, y, motions = _true_motions(skeleton)
    skeleton, dof, working = loops.skeleton, len(motions), []
    for drive, each in zip(drives, inputs_of(design, skeleton, drives), strict=True):
        row = loops.joint_row(*each[:3]) if each.body != each.base else np.zeros(loops.unknowns)
        if (fewer := _without(motions, row)) is not None:
            working.append(drive)
            motions = fewer
        elif not row.any():
            links = skeleton.links_of({each.body, each.base})
            message = f"Locked: {drive.label} cannot move, because {_rigid(links)}. Remove a link or a joint."
            findings.append(Finding("locked", message, links))
        else:
            message = f"Too many drives: the others already decide how {drive.label} moves, so it is ignored."
            findings.append(Finding("overdriven", message, skeleton.links_of({each.body, each.base})))
    if not dof and not drives and not findings and (links := skeleton.links_of({0})):
        findings.append(Finding("locked", f"Locked: {_rigid(links)}. Remove a link or a joint.", links))
    if not working:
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


def _joints(loops: Loops) -> list[tuple[int, int, str | None]]:
    hinges = [(bodies[0], other, None) for bodies in loops.skeleton.pins.values() for other in bodies[1:]]
    return [*hinges, *((prism.body, prism.guide, prism.name) for prism in loops.prisms)]


def _true_motions(skeleton: Skeleton) -> tuple[Loops, Floats, Floats]:
    """The loops with rigid parts welded, a general pose near the drawn one, and a basis of the motions there.

    The rank in the drawn pose is too low if that pose is special, or if a rigid part is shaky. So the mechanism is
    first moved a short way at random; joints that no such trial moves are rigid.
    """
    random = np.random.default_rng(0)
    while True:
        loops = Loops(skeleton)
        fixed = np.eye(loops.unknowns)[-1:]
        poses = [np.zeros(loops.unknowns)]
        jacobian = loops.equations(poses[0])[1]
        motions = null_space(np.vstack([jacobian, fixed]))
        regular = len(jacobian) + len(motions) == loops.unknowns - 1
        for stride in (0.03,) if regular else (0.03, 0.03, 0.01, 0.003):
            moved = loops.settle(stride * random.normal(size=len(motions)) @ motions)
            poses += [] if moved is None else [moved]
        y = max(poses, key=lambda pose: float(abs(pose).max()))
        motions = null_space(np.vstack([loops.equations(y)[1], fixed]))
        signs, least = (motions, 1e-11) if regular else (np.array(poses), 2e-6)
        rigid = [joint[:2] for joint in _joints(loops) if abs(signs @ loops.joint_row(*joint)).max(initial=0) < least]
        if not rigid:
            return loops, y, motions
        skeleton = skeleton.welded(rigid)


def _without(motions: Floats, row: Floats) -> Floats | None:
    """The motions that keep a joint still; None if they all do."""
    rates = motions @ row
    return null_space(rates[None], 0) @ motions if np.linalg.norm(rates) > 1e-7 else None


def _moving(loops: Loops, y: Floats, motions: Floats) -> list[int]:
    rows = np.array([loops.place_row(body, at) for body in loops.bodies for at in (0, 1)])
    speeds = abs(loops.linearise(rows, y)[1] @ motions.T).reshape(len(loops.bodies), -1).max(1)
    return [body for body, speed in zip(loops.bodies, speeds, strict=True) if speed > 1e-7]


def _holds(loops: Loops, motions: Floats) -> list[tuple[int, int]]:
    """Joints to hold still so that no motion is left, the farthest from the ground first."""
    holds = []
    for joint in sorted(_joints(loops), key=lambda joint: -loops.depth[joint[0]] - loops.depth[joint[1]]):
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
