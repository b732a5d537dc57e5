"""A finished cam and its follower, moved by the general engine."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from linkstudio.errors import TaskError
from linkstudio.kinematics.mechanism import Mechanism
from linkstudio.model.design import GROUND, Design, Drive, Slide, seat_of
from linkstudio.model.geometry import Complexes, Floats, cross, dot, heading
from linkstudio.synthesis.cam.contact import Guide, Profile, face_profile, roller_profile
from linkstudio.synthesis.cam.law import CamLaw, Lift
from linkstudio.synthesis.cam.task import CamTask
from linkstudio.synthesis.steps import TURN

_PHASES = 720  # round the turn, among which the law's start is first sought
_NEWTON_STEPS = 3
_NO_CAM = "The task needs a cam on a fixed pivot, with a follower that slides on the ground or swings on it."


class CamFit(NamedTuple):
    """`generated` has the follower's lift, velocity and acceleration at the angles of `wanted`, in the task's units."""

    task: CamTask
    wanted: Lift
    generated: Floats
    profile: Profile

    @property
    def error(self) -> Floats:
        """In lift."""
        return self.generated[0] - self.wanted.value


class MovedCam:
    """Places count from the cam's axis, in the task's units; `scale` takes the design's to those."""

    def __init__(self, mechanism: Mechanism, task: CamTask, scale: float) -> None:
        design = mechanism.design
        self._task = task
        self._scale = scale
        self.contact = contact = _contact(design)
        self._axis = design.at[design.shared_points(contact.guide, GROUND)[0]]
        self.point = self._placed(design.at[contact.point])
        self._normal = self._drawn_normal(design)
        self.guide = self._guide(design)

        drive = mechanism.drive
        if not drive or (drive.link, drive.base) != (contact.guide, GROUND):  # it is turned through gears, say
            drive = Drive(contact.guide, speed=task.sense)
            mechanism = Mechanism(replace(design, drives=(drive,)))
        if not mechanism.circuit.moves or mechanism.input_range is not None:
            raise TaskError("The cam does not turn fully.")
        self._mechanism = mechanism
        self.sense = -1 if drive.speed < 0 else 1

    @property
    def roller_radius(self) -> float:
        return (self.contact.roller or 0.0) * self._scale

    @property
    def offset(self) -> float:
        """Of a stem to the right of the axis, or of a swinging face from its pivot."""
        if self.guide.pivot is None:
            return cross(self.point, self.guide.way)
        return dot(self.guide.pivot - self.point, self._normal)

    def _placed(self, place: complex) -> complex:
        return (place - self._axis) * self._scale

    def _drawn_normal(self, design: Design) -> complex:
        """Away from the cam: a face's own, and for a roller the direction from the axis."""
        if self.contact.face is None:
            return self.point / (abs(self.point) or 1.0)
        return -1j * heading(math.degrees(seat_of(design, self.contact).parameter))

    def _guide(self, design: Design) -> Guide:
        follower = self.contact.link
        if pivots := design.shared_points(follower, GROUND):
            pivot = self._placed(design.at[pivots[0]])
            towards_cam = (self.point if self.contact.face is None else 0j) - pivot
            return Guide(math.copysign(1, cross(towards_cam, self._normal)), pivot)
        for slide in design.straight_slides.values():
            if {slide.link, slide.guide} == {follower, GROUND} and not slide.turns:
                along = heading(slide.angle)
                return Guide(along * math.copysign(1, dot(along, self._normal)))
        raise TaskError(_NO_CAM)

    def _jets(self, degrees: Floats) -> tuple[Complexes, Complexes]:
        """Of the follower's point and of its turn, when the cam has turned so far from where it is drawn."""
        travel = np.radians(degrees)
        (point,) = self._mechanism.positions(travel, [self.contact.point], order=2)
        (turn,) = self._mechanism.turns(travel, [self.contact.link], order=2)
        if not np.isfinite([point, turn]).all():
            raise TaskError("The follower jams on the cam.")
        point[0] -= self._axis
        return point * self._scale, turn

    def _lift(self, point: Complexes, turn: Complexes) -> Floats:
        """Its jet, from the lowest."""
        if self.guide.pivot is None:
            lift = dot(point, self.guide.way)
        else:
            swing = [np.angle(turn[0]), cross(turn[0], turn[1]), cross(turn[0], turn[2])]
            lift = self.guide.way.real * np.degrees(swing)
        lift[0] -= lift[0].min()
        return lift

    def _phase(self, law: CamLaw) -> float:
        """The law's angle in the drawn pose, which an edit of the paused cam changes: that at which it fits best."""
        degrees = np.arange(_PHASES) * TURN / _PHASES
        lift = self._lift(*self._jets(degrees))[0]
        agreement = np.fft.irfft(np.fft.rfft(law.at(degrees).value) * np.fft.rfft(lift).conjugate())
        phase = float(degrees[agreement.argmax()])
        for _ in range(_NEWTON_STEPS):
            wanted = law.at(degrees + phase)
            miss = lift - wanted.value
            if slope := wanted.velocity @ wanted.velocity:
                phase += math.degrees((miss - miss.mean()) @ wanted.velocity / slope)
        return min((0.0, phase), key=lambda each: np.ptp(lift - law.at(degrees + each).value))

    def fit(self, law: CamLaw) -> CamFit:
        wanted = law.sampled_beside_jumps
        point, turn = self._jets(wanted.degrees - self._phase(law))
        lift = self._lift(point, turn)
        lift[0] += wanted.value.min()
        if self.contact.face is None:
            profile = roller_profile(wanted.degrees, point, self.guide, self.sense, self.roller_radius)
        else:
            profile = face_profile(wanted.degrees, point, self._normal * turn, self.guide, self.sense)
        return CamFit(self._task, wanted, lift, profile)


def _contact(design: Design) -> Slide:
    for slide in design.slides.values():
        is_loop = slide.closed or (slide.centre is not None and slide.arc is None)
        if is_loop and slide.guide != GROUND and len(design.shared_points(slide.guide, GROUND)) == 1:
            return slide
    raise TaskError(_NO_CAM)
