"""Join strokes that meet end to end, in any order and direction, into loops and open lines.

The strokes are the edges of a graph, and the places where their ends meet are its nodes. Stroke `s` has the ends
`2s` and `2s + 1`, so `end ^ 1` is the other end, and a route is the list of ends by which its strokes are entered.
Turning the same way at every node walks round each face of the graph. The faces are taken as loops, largest first,
so that an outline is whole whatever crosses or touches it. What remains is joined by going as straight as can be.
"""

import cmath
import itertools
import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from linkstudio.files.curves.strokes import Role, area, length
from linkstudio.model.geometry import Complexes

_SAME_PLACE = 1e-7  # of the drawing's size: round-off
_GAP_MILLIMETRES = 0.025  # a gap that no screen shows is closed
_GAP_OF_LINE = 1e-3  # of a line's length, for drawings at other scales
_WIDEST_GAP = 0.2  # of a line's length, so that small things do not collapse
_SAME_SHAPE = 1e-3  # of a stroke's length; copies are nearer than this all along
_SMOOTH = math.radians(15)  # the most that a line turns where it runs on through a crossing
_NEIGHBOURS = 6  # the most nodes that one gap joins, and the most ends that are compared at a node

Route = list[int]
Labels = NDArray[np.intp]


class Line(NamedTuple):
    """A loop's last point is its first. `gap` is the widest that was closed."""

    points: Complexes
    closed: bool
    role: Role
    gap: float


def join(strokes: list[Complexes], role: Role, millimetre: float) -> list[Line]:
    ends = np.array([(each[0], each[-1]) for each in strokes]).ravel()
    lengths = np.array([length(each) for each in strokes])
    same_place = _SAME_PLACE * max(abs(ends - ends[0]).max(), lengths.max())
    nodes = _nodes(ends, same_place)
    kept = _distinct(strokes, lengths, nodes, list(np.flatnonzero(lengths > 10 * same_place)))
    if not kept:
        return []
    nodes, reach = _with_gaps_closed(ends, lengths, nodes, kept, millimetre)
    kept = [s for s in kept if nodes[2 * s] != nodes[2 * s + 1] or lengths[s] > 2 * reach[s]]
    graph = _Graph(strokes, lengths, nodes, _distinct(strokes, lengths, nodes, kept))
    lines = []
    for route in graph.routes():
        closed = graph.is_closed(route)
        route = _as_drawn(route, closed)
        joins = itertools.pairwise([route[-1], *route] if closed else route)
        gap = float(max((abs(ends[after] - ends[before ^ 1]) for before, after in joins), default=0))
        points = graph.points(route)
        if closed:
            points = np.append(points, points[0])
        lines.append(Line(points, closed, role, gap if gap > 10 * same_place else 0.0))
    return lines


def _groups(count: int, first: Labels, second: Labels) -> Labels:
    """A label for each of `count` things, the same for those that the pairs connect."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    pairs = coo_array((np.ones(len(first)), (first, second)), shape=(count, count))
    return connected_components(pairs, directed=False)[1]


def _near(points: Complexes, asking: Labels, reach: NDArray[np.float64]) -> tuple[Labels, Labels]:
    """The pairs of a point that is asking and one within its reach."""
    from scipy.spatial import KDTree

    places = np.column_stack([points.real, points.imag])
    distances, found = KDTree(places).query(places[asking], _NEIGHBOURS)
    rows, columns = np.nonzero(distances <= reach[:, None])
    return asking[rows], found[rows, columns]


def _nodes(ends: Complexes, same_place: float) -> Labels:
    places, place_of = np.unique(ends, return_inverse=True)
    pairs = _near(places, np.arange(len(places)), np.full(len(places), same_place))
    return _groups(len(places), *pairs)[place_of]


def _distinct(strokes: list[Complexes], lengths: NDArray[np.float64], nodes: Labels, among: list[int]) -> list[int]:
    """Without those that repeat an earlier one, in either direction."""
    between: dict[frozenset[int], list[int]] = defaultdict(list)
    kept = []
    for stroke in among:
        earlier = between[frozenset(nodes[2 * stroke : 2 * stroke + 2].tolist())]
        tolerance = _SAME_SHAPE * lengths[stroke]
        alike = [other for other in earlier[-_NEIGHBOURS:] if abs(lengths[other] - lengths[stroke]) <= 2 * tolerance]
        if not any(_coincide(strokes[stroke], strokes[other], tolerance) for other in alike):
            earlier.append(stroke)
            kept.append(int(stroke))
    return kept


def _coincide(first: Complexes, second: Complexes, tolerance: float) -> bool:
    def samples(points: Complexes) -> Complexes:
        walked = np.cumsum(abs(np.diff(points, prepend=points[0])))
        return np.interp(walked[-1] * np.array([0.25, 0.5, 0.75]), walked, points)

    ours = samples(first)
    theirs = samples(second)
    return bool(min(abs(ours - theirs).max(), abs(ours - theirs[::-1]).max()) <= tolerance)


def _with_gaps_closed(
    ends: Complexes, lengths: NDArray[np.float64], nodes: Labels, kept: list[int], millimetre: float
) -> tuple[Labels, NDArray[np.float64]]:
    """The nodes once each loose end has joined those near it, and how far from each stroke that may be."""
    count = int(nodes.max()) + 1
    starts = nodes[0::2][kept]
    finishes = nodes[1::2][kept]
    line_of = _groups(count, starts, finishes)
    line_length = np.bincount(line_of[starts], lengths[kept], count)[line_of]
    round_all = max(2 * (np.ptp(ends.real) + np.ptp(ends.imag)), lengths.max())  # a mesh is far longer than it is large
    reach = np.maximum(_GAP_MILLIMETRES * millimetre, _GAP_OF_LINE * np.minimum(line_length, round_all))
    reach = np.minimum(reach, _WIDEST_GAP * line_length)
    places = np.zeros(count, complex)
    places[nodes] = ends
    loose = np.flatnonzero(np.bincount(np.concatenate([starts, finishes]), minlength=count) == 1)
    first, second = _near(places, loose, reach[loose])
    # Along a finely divided line, the nodes just behind a loose end are near it too, and there is no gap to them.
    is_gap = np.isin(second, loose) | (line_of[first] != line_of[second])
    is_gap |= np.bincount(first, minlength=count)[first] == 2  # itself and one other
    own_strokes = np.concatenate([starts * count + finishes, finishes * count + starts])
    is_gap &= np.isin(second, loose) | ~np.isin(first * count + second, own_strokes)
    merged = _groups(count, first[is_gap], second[is_gap])
    is_merged = np.bincount(merged)[merged] > 1
    return merged[nodes], (reach * is_merged)[nodes[0::2]]


def _as_drawn(route: Route, closed: bool) -> Route:
    """In the direction of the stroke that was drawn first, with which a loop also starts."""
    if min(route) % 2:
        route = [end ^ 1 for end in reversed(route)]
    start = route.index(min(route)) if closed else 0
    return route[start:] + route[:start]


class _Graph:
    def __init__(self, strokes: list[Complexes], lengths: NDArray[np.float64], nodes: Labels, kept: list[int]) -> None:
        self._strokes = strokes
        self._lengths = lengths
        self._node: list[int] = nodes.tolist()
        self._rings = [s for s in kept if self.is_closed([2 * s])]
        self._ends = [end for s in kept if not self.is_closed([2 * s]) for end in (2 * s, 2 * s + 1)]
        self._heading = {end: self._heading_from(end) for end in self._ends}
        self._part_crossings()

    def routes(self) -> Iterator[Route]:
        yield from ([2 * stroke] for stroke in self._rings)
        free = set(self._ends)
        loops = [loop for face in self._faces() for loop in self._simple_loops(face)]
        for loop in sorted(loops, key=lambda loop: area(self.points(loop)), reverse=True):
            if free.issuperset(loop):
                free -= {*loop, *(end ^ 1 for end in loop)}
                yield loop
        yield from self._open_routes(sorted(free))

    def is_closed(self, route: Route) -> bool:
        return self._node[route[0]] == self._node[route[-1] ^ 1]

    def points(self, route: Route) -> Complexes:
        return np.concatenate([self._from(end) for end in route])

    def _from(self, end: int) -> Complexes:
        stroke = self._strokes[end // 2]
        return stroke[::-1] if end % 2 else stroke

    def _heading_from(self, end: int) -> complex:
        first, second = self._from(end)[:2].tolist()
        return (second - first) / abs(second - first)

    def _turn(self, ends: tuple[int, int]) -> float:
        """How far a line turns that comes in by one of these ends, and leaves by the other."""
        return abs(cmath.phase(-self._heading[ends[0]] / self._heading[ends[1]]))

    def _meetings(self, ends: list[int]) -> list[list[int]]:
        """The ends at each node, counter-clockwise. Of strokes that overlap, the longer keeps to one side."""

        def order(end: int) -> tuple[float, float]:
            angle = round(cmath.phase(self._heading[end]) % math.tau, 6) % round(math.tau, 6)
            size = float(self._lengths[end // 2])
            return angle, size if angle < round(math.pi, 6) else -size

        at_node = defaultdict(list)
        for end in ends:
            at_node[self._node[end]].append(end)
        return [sorted(each, key=order) if len(each) > 2 else each for each in at_node.values()]

    def _part_crossings(self) -> None:
        """Where two lines run on through each other, as in a figure of eight, they do not meet."""
        new_nodes = itertools.count(max(self._node) + 1)
        for ends in self._meetings(self._ends):
            if len(ends) == 4 and max(self._turn((ends[0], ends[2])), self._turn((ends[1], ends[3]))) < _SMOOTH:
                self._node[ends[0]] = self._node[ends[2]] = next(new_nodes)

    def _faces(self) -> Iterator[Route]:
        following = {}
        for ends in self._meetings(self._ends):
            for before, end in itertools.pairwise([ends[-1], *ends]):
                following[before ^ 1] = end
        for end in self._ends:
            face = []
            while end in following:
                face.append(end)
                end = following.pop(end)
            yield face

    def _simple_loops(self, face: Route) -> Iterator[Route]:
        """Cut a face wherever it returns to a node. A stroke that it walks there and back is no loop."""
        route: Route = []
        left_at: dict[int, int] = {}
        for end in face:
            left_at[self._node[end]] = len(route)
            route.append(end)
            start = left_at.get(self._node[end ^ 1])
            if start is not None:
                loop = route[start:]
                del route[start:]
                for each in loop:
                    del left_at[self._node[each]]
                if loop[0] != loop[-1] ^ 1 and self._has_width(loop):
                    yield loop

    def _has_width(self, loop: Route) -> bool:
        """Strokes that lie on top of each other make a loop that has none."""
        points = self.points(loop)
        offsets = points - points[0]
        farthest = offsets[abs(offsets).argmax()]
        return bool(abs((offsets / farthest).imag).max() > _SAME_SHAPE)

    def _open_routes(self, ends: list[int]) -> Iterator[Route]:
        partner: dict[int, int] = {}
        for meeting in self._meetings(ends):
            for first, second in sorted(itertools.combinations(meeting[:_NEIGHBOURS], 2), key=self._turn):
                if first not in partner and second not in partner:
                    partner[first] = second
                    partner[second] = first
        used = set()
        for start in sorted(ends, key=lambda end: end in partner):  # loose ends first
            route = []
            end: int | None = start
            while end is not None and end // 2 not in used:
                used.add(end // 2)
                route.append(end)
                end = partner.get(end ^ 1)
            if route:
                yield route
