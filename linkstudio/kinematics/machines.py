"""The machines of a sketch. Those that share only the ground run apart, each round its own circuit."""

from __future__ import annotations

import copy
import itertools
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from linkstudio.kinematics.freedom import Finding, Freedom
from linkstudio.kinematics.mechanism import Mechanism, Scope
from linkstudio.kinematics.pose import Place, Pose
from linkstudio.kinematics.programmed import under_programs
from linkstudio.kinematics.skeleton import GROUND_BODY, Groups, Skeleton
from linkstudio.model.carrying import Progress
from linkstudio.model.design import GROUND, Design, Drive
from linkstudio.model.geometry import Complexes


class Machines:
    """Each machine is a `Mechanism` of the whole design, in which only its own links move.

    `running` are those that a drive moves, in the order of their drives. The `first` of them gives the sketch its
    input; it exists even if nothing can move. `reach` is the largest input that will be asked of it.
    They run at their drives' speeds; `programmed` gives those that follow programs.
    """

    def __init__(self, design: Design, reach: float = 0.0) -> None:
        self.design = design
        self._drawn = Skeleton.of(design)
        self._braced = self._drawn.braced()
        self.groups = _groups(design, self._braced)
        self._by_group: dict[frozenset[str], Mechanism] = {}
        if len(self.groups) < 2:
            self.first = Mechanism(design, reach, Scope(self._braced, self._drawn.gruebler))
            self.running = [self.first]
            self.freedom = self.first.freedom
            self._by_group = dict.fromkeys(self.groups, self.first)
        else:
            self._examine_apart(reach)

    def _examine_apart(self, reach: float) -> None:
        drives = sorted(self.design.drives, key=lambda drive: not drive.speed)
        driven = [group for group in self.groups if any(_links_of(self.design, drive) & group for drive in drives)]
        examined = [self._make(group) for group in driven]
        self._by_group = dict(zip(driven, examined, strict=True))
        moving = [each for each in examined if each.drive]
        moving.sort(key=lambda each: drives.index(each.drive) if each.drive in drives else len(drives))
        # The undriven machines are loose, unless nothing else runs. So are drives on what is rigid with the ground.
        idle = frozenset().union(*(group for group in self.groups if group not in driven))
        rest = self._make(idle, stand_in=not moving, stray_drives=True)
        if rest.drive:
            moving = [self.of(min(_links_of(self.design, rest.drive) & idle))]
        self.running = moving or [rest]
        self.first, *others = self.running
        self.first.reach = reach
        seconds = reach / abs(self.first.rate * self.first.input_scale) if self.first.rate else 0.0
        for each in others:
            each.reach = seconds * abs(each.rate * each.input_scale)
        self.freedom = Freedom(
            dof=sum(each.freedom.dof for each in (*examined, rest)),
            gruebler=self._drawn.gruebler,
            findings=tuple(finding for each in (*examined, rest) for finding in each.freedom.findings),
            drives=tuple(drive for each in self.running for drive in each.freedom.drives),
        )

    def _make(self, links: frozenset[str], stand_in: bool = True, stray_drives: bool = False) -> Mechanism:
        def belongs(drive: Drive) -> bool:
            moved = _links_of(self.design, drive)
            return bool(moved & links) or (stray_drives and not any(moved & group for group in self.groups))

        def alone(skeleton: Skeleton) -> Skeleton:
            others = [body for link, body in skeleton.body_of.items() if link not in links]
            elsewhere = [name for name in skeleton.hidden if not _slide_links(self.design, name) & links]
            blocks = [body for name in elsewhere for body in skeleton.hidden[name]]
            unnamed = skeleton.unnamed.union(*self.groups) - links
            return replace(skeleton.welded((GROUND_BODY, body) for body in others + blocks), unnamed=unnamed)

        drives = tuple(filter(belongs, self.design.drives))
        return Mechanism(
            self.design, scope=Scope(alone(self._braced), alone(self._drawn).gruebler, links, drives, stand_in)
        )

    def programmed(self, until: float = 0.0) -> Machines:
        """The same machines under their programs, each ready to be read up to a time; these, if nothing changes."""

        def by_the_clock(steady: Mechanism) -> Mechanism:
            machine = under_programs(steady, until)
            if machine is steady and until:
                return steady.reaching(until * abs(steady.rate * steady.input_scale))
            return machine

        running = [by_the_clock(each) for each in self.running]
        if running == self.running:
            return self
        replaced = dict(zip(self.running, running, strict=True))
        timed = copy.copy(self)
        for cached in ("lap", "strokes"):
            vars(timed).pop(cached, None)
        timed.running = running
        timed.first = running[0]
        timed._by_group = {group: replaced.get(each, each) for group, each in self._by_group.items()}
        return timed

    def made_as(self, design: Design) -> Machines:
        """The same motions, not solved again, for a design that differs only in how its parts are made."""
        remade = copy.copy(self)
        remade.design = design
        return remade

    def of(self, link: str) -> Mechanism:
        """The machine that a link belongs to; the first for a link that is rigid with the ground."""
        group = next((group for group in self.groups if link in group), None)
        if group is None:
            return self.first
        if group not in self._by_group:
            self._by_group[group] = self._make(group)
        return self._by_group[group]

    def of_points(self, *points: str) -> Mechanism:
        """The machine that moves one of some points; the first if they all stand still."""
        for point in points:
            links = self.design.holders[point]
            if links and GROUND not in links:
                return self.of(links[0])
        return self.first

    @property
    def findings(self) -> tuple[Finding, ...]:
        """All that keeps the sketch from moving as drawn, or from coming right round."""
        return (*self.freedom.findings, *(finding for each in self.running for finding in each.obstacles))

    @property
    def slowest(self) -> Mechanism:
        """The machine that takes longest to come round; the first if its drive stands still, and none has a program."""
        if not self.first.rate and all(each.steady is each for each in self.running):
            return self.first
        timed = [each for each in self.running if each.rate and each.circuit.moves]
        return max(timed, key=lambda each: round(each.duration, 9), default=self.first)  # a tie goes to the first

    def pose(self, travels: Mapping[Mechanism, float]) -> Pose[complex]:
        """The pose with each of some machines at its own travel, and the rest as drawn."""
        moved = {each: travel for each, travel in travels.items() if travel}
        pose = self._joined({each: each.pose(travel) for each, travel in moved.items()})
        return replace(pose, progress=self._progress(moved)) if self.design.loads or self.design.springs else pose

    def _progress(self, travels: Mapping[Mechanism, float]) -> Progress:
        """A program keeps its own place in time, so under one no time has gone by."""
        twisted = {link for spring in self.design.springs.values() for link in spring.links or ()}
        turns = {
            link: float(np.degrees(machine.rough_turn(np.array([travel]), link))[0])
            for machine, travel in travels.items()
            for link in twisted & machine.links
        }
        first = self.first
        travel = travels.get(first, 0.0)
        is_timed = any(drive.program for drive in self.design.drives)
        time = travel / abs(first.rate) if first.rate and not is_timed else 0.0
        return Progress(float(first.input_at(travel)) if travel else 0.0, time, turns)

    @cached_property
    def lap(self) -> Pose[Complexes]:
        """Each running machine's `lap`. The arrays of two machines differ in length."""
        return self._joined({each: each.lap for each in self.running})

    @cached_property
    def strokes(self) -> dict[str, tuple[float, float]]:
        """Each slide's least and greatest travel: see `Mechanism.strokes`."""
        found = dict(self.first.strokes)
        for each in self.running[1:]:
            found |= {name: ends for name, ends in each.strokes.items() if _slide_links(self.design, name) & each.links}
        return found

    def _joined(self, poses: Mapping[Mechanism, Pose[Place]]) -> Pose[Place]:
        if len(poses) == 1:
            return next(iter(poses.values()))
        drawn: Pose[Any] = Pose.drawn(self.design)  # a link that stands still keeps its single numbers
        moved = {link: pose.frames[link] for each, pose in poses.items() for link in each.links}
        return replace(drawn, frames={**drawn.frames, **moved})


def _slide_links(design: Design, name: str) -> set[str]:
    return {design.slides[name].link, design.slides[name].guide}


def _links_of(design: Design, drive: Drive) -> set[str]:
    return {drive.link, drive.base} if drive.link else _slide_links(design, str(drive.slide))


def _groups(design: Design, skeleton: Skeleton) -> list[frozenset[str]]:
    """The moving links, in sets that are joined by no pin, slide, gear or drive but through the ground."""
    joints = [(first, second) for first, second in skeleton.pairs if GROUND_BODY not in (first, second)]
    for drive in design.drives:
        bodies = (skeleton.body_of[drive.link or GROUND], skeleton.body_of[drive.base])
        if GROUND_BODY not in bodies:
            joints.append(bodies)
    for mesh in skeleton.meshes:
        joints += itertools.pairwise(mesh.bodies - {GROUND_BODY})
    machine = Groups(joints)
    groups = defaultdict(set)
    for link, body in skeleton.body_of.items():
        if body != GROUND_BODY:
            groups[machine[body]].add(link)
    return [frozenset(links) for links in groups.values()]
