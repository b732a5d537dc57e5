"""A cam against its law, its dimensions and its limits."""

from collections.abc import Iterator

from linkstudio.analysis.study import PlanarStudy
from linkstudio.errors import TaskError
from linkstudio.model.units import at_least
from linkstudio.synthesis.cam.contact import Profile
from linkstudio.synthesis.cam.law import LAW_TOLERANCES, CamLaw
from linkstudio.synthesis.cam.measuring import CamFit, MovedCam
from linkstudio.synthesis.cam.points import SAME_RADIUS
from linkstudio.synthesis.cam.task import CamTask
from linkstudio.synthesis.cam.wording import shock_text, steep_text, undercut_text
from linkstudio.synthesis.check.outcome import Outcome
from linkstudio.synthesis.check.subject import Subject

_SAME_LENGTH = 2e-4  # of the cam's greatest radius: twice what the lift may miss by
_SAME_PRESSURE_ANGLE = 0.05  # degrees: what the velocity may miss by can add so much

Failures = Iterator[tuple[str, str]]  # a key of the task, and a sentence


def check_cam(task: CamTask, subject: Subject) -> Outcome:
    if not isinstance(subject.whole, PlanarStudy):
        raise TaskError("A cam task needs a planar design.")
    moved = MovedCam(subject.whole.mechanism, task, subject.to_task_units)
    if (moved.guide.pivot is not None) != task.swings:
        raise TaskError(f"The task needs a follower that {'swings' if task.swings else 'slides'}.")
    if (moved.contact.face is not None) != task.is_flat:
        raise TaskError(f"The task needs a follower with {'a flat face' if task.is_flat else 'a roller'}.")
    law = CamLaw(task)
    fit = moved.fit(law)
    unmet: dict[str, str] = {}
    for key, sentence in (*_law(law, fit), *_dimensions(moved, fit), *_limits(task, fit.profile)):
        unmet.setdefault(key, sentence)
    return Outcome(_summary(task, fit), unmet, cam=fit)


def _summary(task: CamTask, fit: CamFit) -> str:
    profile = fit.profile
    words = [
        f"The follower is within {task.lift_text(abs(fit.error).max(), 2)} of its law.",
        f"The pressure angle reaches {profile.steepest:.1f}°,",
        f"and the radius of curvature falls to {at_least(profile.sharpest, 3)} {task.units}.",
    ]
    if profile.face_width is not None:
        words.append(f"The face must be {task.length_text(profile.face_width)} wide.")
    return " ".join(words)


def _law(law: CamLaw, fit: CamFit) -> Failures:
    if len(law.velocity_jumps):
        yield "steps", shock_text(law.velocity_jumps)
    misses = abs(fit.generated - fit.wanted.rows) * law.is_held(fit.wanted.degrees)
    names = ("lift", "velocity", "acceleration")
    for name, row, peak, kept in zip(names, misses, law.peaks, LAW_TOLERANCES, strict=True):
        if row.max() > kept * peak:
            where = fit.wanted.degrees[row.argmax()]
            yield "steps", f"Near {where:.0f}°, the {name} misses its law by {100 * row.max() / peak:.3g}% of its peak."


def _base_radius(moved: MovedCam, fit: CamFit) -> float:
    """The follower's very lowest may be at a jump, where it is not measured; the law says how much lower that is."""
    profile = fit.profile
    radii = profile.from_axis if fit.task.is_flat else abs(profile.curve) - moved.roller_radius
    unmeasured = fit.wanted.value.min() - min(fit.task.lifts)
    return float(radii.min() - unmeasured * profile.lever[radii.argmin()])


def _dimensions(moved: MovedCam, fit: CamFit) -> Failures:
    task, profile = fit.task, fit.profile
    if moved.sense != task.sense:
        yield "clockwise", f"The cam turns {'anticlockwise' if task.clockwise else 'clockwise'}: the wrong way."
    if profile.sharpest <= 0:
        yield "roller_radius", undercut_text(task, profile)
    pivot = moved.guide.pivot or 0j
    for key, name, wanted, measured in (
        ("base_radius", "base circle's radius", task.base_radius, _base_radius(moved, fit)),
        ("roller_radius", "roller's radius", task.roller_radius, moved.roller_radius),
        ("offset", "offset", None if task.arm_length else task.offset, moved.offset),
        ("pivot_distance", "pivot's distance", task.pivot_distance, abs(pivot)),
        ("arm_length", "arm's length", task.arm_length, abs(moved.point - pivot)),
    ):
        if wanted is not None and abs(measured - wanted) > _SAME_LENGTH * profile.from_axis.max():
            yield key, f"The {name} is {task.length_text(measured)}, not {task.length_text(wanted)}."


def _limits(task: CamTask, profile: Profile) -> Failures:
    if task.max_pressure_angle and profile.steepest > task.max_pressure_angle + _SAME_PRESSURE_ANGLE:
        yield "max_pressure_angle", f"{steep_text(profile)}; the limit is {task.max_pressure_angle:g}°."
    if task.min_curvature_radius and profile.sharpest < (1 - SAME_RADIUS) * task.min_curvature_radius:
        least, limit = task.length_text(profile.sharpest), task.length_text(task.min_curvature_radius)
        yield "min_curvature_radius", f"The radius of curvature falls to {least}; the limit is {limit}."
