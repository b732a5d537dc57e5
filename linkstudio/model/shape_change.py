"""What becomes of the shapes of links when one length or angle is changed.

Each link is reshaped in its own frame, so no pin ties it to another; only a lock of equal lengths does. A change has
a goal, the conditions that must be kept, and habits: what stays as it is unless those decide otherwise. The habits
are taken in order, and each is kept if it is independent of all before it.
"""

import itertools
import math
from collections.abc import Iterator, Sequence

import numpy as np

from linkstudio.errors import DesignError, listing
from linkstudio.model.design import GROUND, Design
from linkstudio.model.geometry import wrap
from linkstudio.model.locks import HOLDS, Condition, jacobian, kept_angle, kept_coordinate, kept_length
from linkstudio.model.shapes import axis, dimensions
from linkstudio.model.solving import Places, culprits, settle

Shapes = dict[str, Places]  # for each link, the places of its points

STAGES = 24  # a change is made in so many steps, so that nothing flips on the way
_INDEPENDENT = 1e-7  # the part of a unit gradient that others must leave unexplained
_FLAT = 1e-6  # of the size: a flat triangle's height is found only to the square root of round-off
_NUDGE = 0.01  # of its base: lifts a point off a line that it has to leave


def reshaped(design: Design, goal: Condition, kept: Sequence[Condition], refusal: str) -> list[Shapes]:
    """The links that change as a length or an angle goes to its `goal`, at each stage of the way.

    `kept` are lengths, angles, lines and equal lengths, on any links. An error begins with the words `refusal`.
    """
    change = _Change(design, goal, kept)
    if stages := change.stages(change.kept):
        return stages
    if change.kept and change.stages([]):
        names = culprits(change.kept, change.stages)
        raise DesignError(f"{refusal}: with the other lengths kept, that conflicts with {names}.")
    if ties := [each.name for each in change.kept if each.kind == "equal"]:
        refusal += f", with {listing(dict.fromkeys(ties))}"
    raise DesignError(f"{refusal}: it would not form a triangle with the other lengths of {listing(change.links)}.")


def _tied_links(design: Design, links: list[str], kept: Sequence[Condition]) -> list[str]:
    """These links, and then all that the conditions tie to them."""
    ties = [_holders(design, condition) for condition in kept]
    found = list(links)
    for link in found:  # the list grows until nothing more is tied to it
        tied = {other for tie in ties if link in tie for other in tie}
        found += sorted(tied.difference(found))
    return found


def _holders(design: Design, condition: Condition) -> set[str]:
    return {link for group in condition.groups for link in design.common_links(*group)}


class _Change:
    """The equations of one change. Their unknowns are nodes: each link's own copies of its points."""

    def __init__(self, design: Design, goal: Condition, kept: Sequence[Condition]) -> None:
        self.design = design
        self.goal = goal
        self.links = _tied_links(design, design.common_links(*goal.points), kept)
        self.kept = [each for each in kept if _holders(design, each).intersection(self.links)]
        self.node: dict[tuple[str, str], str] = {}
        self.start: Places = {}
        for link in self.links:
            for point in design.links[link]:
                twin = next(other for other in design.links[link] if design.coincide(other, point))
                node = f"{link}\n{twin}"  # points at one place move as one; no name has a line break
                self.node[link, point] = node
                self.start[node] = design.at[twin]

    def stages(self, kept: list[Condition]) -> list[Shapes] | None:
        """The shapes on the way to the goal; None if it cannot be reached with these conditions kept."""
        goals = self._copies(self.goal)
        firm = [copy for each in kept for copy in self._copies(each)]
        frames = [self._on_nodes(link, each) for link in self.links for each in self._frame(link)]
        habits = [self._on_nodes(link, each) for link in self.links for each in self._habits(link)]
        # A link's frame outranks the lengths and angles that are merely kept: they may not stretch its axis.
        locks = [each for each in firm if each.kind in ("equal", "line")]
        frames = self._independent(goals + locks, frames)
        chosen = self._independent(goals + firm + frames, habits)
        lines = [each for each in habits if each.kind == "line" and each not in chosen]
        places = self.start
        path = []
        for value in self._goal_values():
            wanted = [goal._replace(value=value) for goal in goals] + firm + frames + chosen
            settled = self._settle(wanted, lines, places)
            if settled is None:
                return None
            places = settled
            path.append(places)
        if self.goal.kind == "angle" and self._collapsed(places):
            return None  # an angle is not made by shrinking a length to nothing
        # A triangle that has come out flat is made exactly so.
        flat = [each for each in self._lines() if abs(each.residual(places)) < _FLAT * self.design.size]
        path[-1] = self._settle(wanted + flat, [], places) or places
        return [self._shapes(each) for each in path]

    def _collapsed(self, places: Places) -> bool:
        return any(
            abs(places[self.node[link, p]] - places[self.node[link, q]]) < _FLAT * self.design.distance(p, q)
            for link in self.links
            for p, q in dimensions(self.design, link)
        )

    def _goal_values(self) -> list[float]:
        """The goal's value at each stage: lengths change by equal ratios, and angles the short way round."""
        now = self.goal.measure(self.design.at)
        goal = self.goal.value
        if self.goal.kind == "length":
            return np.geomspace(now, goal, STAGES + 1)[1:].tolist()
        return np.linspace(goal - wrap(goal - now), goal, STAGES + 1)[1:].tolist()

    def _settle(self, wanted: list[Condition], lines: list[Condition], start: Places) -> Places | None:
        """Points that are on `lines` stay there if they can, and otherwise leave to the left."""
        give = dict.fromkeys(start, 1.0)
        size = self.design.size
        lines = [line for line in lines if abs(line.residual(start)) <= HOLDS * size]
        if lines:
            places = settle(wanted + lines, start, give, size)
            if places:
                return places
        lifted = dict(start)
        for line in lines:
            first, second, point = line.points
            lifted[point] += _NUDGE * 1j * (start[second] - start[first])
        return settle(wanted, lifted, give, size)

    def _shapes(self, places: Places) -> Shapes:
        shapes: Shapes = {link: {} for link in self.links}
        for (link, point), node in self.node.items():
            shift = places[node] - self.start[node]
            still = abs(shift) < 2 * math.ulp(self.design.size)  # a round coordinate stays round
            shapes[link][point] = self.design.at[point] + (0 if still else shift)
        return shapes

    def _on_nodes(self, link: str, condition: Condition) -> Condition:
        return condition._replace(points=tuple(self.node[link, point] for point in condition.points))

    def _copies(self, condition: Condition) -> list[Condition]:
        """A condition on the nodes of every link that holds its points."""
        choices = [
            [[self.node[link, point] for point in group] for link in self.design.common_links(*group)]
            for group in condition.groups
        ]
        return [condition._replace(points=tuple(itertools.chain(*nodes))) for nodes in itertools.product(*choices)]

    def _base(self, link: str) -> tuple[str, str]:
        """The end of a link's axis that stays, and the other."""
        held = self.design.links[link]
        first, second = axis(self.design, link) or (held[0], held[0])
        return (second, first) if self.goal.points == (second, first) else (first, second)

    def _frame(self, link: str) -> list[Condition]:
        """The link stays where it is, and its axis keeps its length."""
        design = self.design
        anchor, other = self._base(link)
        return [
            kept_coordinate(design, anchor, 1),
            kept_coordinate(design, anchor, 1j),
            kept_coordinate(design, other, 1j * (design.at[other] - design.at[anchor])),
            kept_length(design, anchor, other),
        ]

    def _lines(self) -> Iterator[Condition]:
        for link in self.links:
            yield from (self._on_nodes(link, self._line(link, point)) for point in self._off_axis(link))

    def _line(self, link: str, point: str) -> Condition:
        anchor, other = self._base(link)
        return Condition("line", (anchor, other, point), span=self.design.distance(anchor, other))

    def _off_axis(self, link: str) -> list[str]:
        """The points off the ends of a link's axis, with those that the goal names last."""
        points = dict.fromkeys(point for _, point in dimensions(self.design, link)[1:])
        return sorted(points, key=lambda point: self.goal.points.index(point) if point in self.goal.points else -1)

    def _habits(self, link: str) -> Iterator[Condition]:
        """Points in line stay so, and the `dimensions` stay; on the ground, the other pivots stay where they are."""
        design = self.design
        anchor, other = self._base(link)
        for point in self._off_axis(link):
            line = self._line(link, point)
            if line.holds(design):
                yield line
            if self.goal.kind == "length" and point == self.goal.points[1]:
                start = self.goal.points[0]
                if link == GROUND or start not in (anchor, other):
                    # The end of a typed length moves along that length.
                    yield kept_coordinate(design, point, 1j * (design.at[point] - design.at[start]))
            yield kept_length(design, anchor, point)
            if link == GROUND:
                yield kept_angle(design, other, anchor, point)
            else:
                yield kept_length(design, other, point)

    def _independent(self, given: list[Condition], offered: list[Condition]) -> list[Condition]:
        """Those offered that do not follow from the ones before. The rank is taken at places in general position,
        because at the drawn ones a flat triangle's three lengths would seem to depend on each other."""
        scattered = np.random.default_rng(0).uniform(0, self.design.size, (len(self.start), 2)) @ [1, 1j]
        places = dict(zip(self.start, scattered.tolist(), strict=True))
        basis = np.zeros((0, 2 * len(places)))

        def widens(condition: Condition) -> bool:
            """Add its gradient to the basis, if that does not span it already."""
            nonlocal basis
            rows = jacobian([condition, *_corners(condition)], places, list(places))
            rest = rows - rows @ basis.T @ basis
            rest -= rest @ basis.T @ basis  # Gram–Schmidt needs a second pass to stay orthogonal
            if any(np.linalg.norm(rest, axis=1) <= _INDEPENDENT * np.linalg.norm(rows, axis=1)):
                return False
            basis = np.vstack([basis, rest[0] / np.linalg.norm(rest[0])])
            return True

        for condition in sorted(given, key=lambda each: each.kind == "line"):
            widens(condition)
        return [condition for condition in offered if widens(condition)]


def _corners(condition: Condition) -> list[Condition]:
    """The three angles of a line. If one of them is decided, so is the line."""
    if condition.kind != "line":
        return []
    p, q, r = condition.points
    return [Condition("angle", corner) for corner in ((p, q, r), (q, r, p), (r, p, q))]
