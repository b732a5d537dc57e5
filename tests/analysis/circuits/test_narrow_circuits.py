"""Circuits of any width, against linkages that are tuned by a general optimiser which knows only distances.

Take one bar out, and its two pins have two freedoms. Where their distance has a maximum, a bar of just that
length fits in a single pose; make it a little shorter, and that pose grows into a small circuit.
"""

import itertools
import math
from typing import NamedTuple

import numpy as np
import pytest
from scipy.optimize import brentq, least_squares, minimize

from linkstudio import Design, DesignError, Drive, assemblies, set_length, trace
from tests import linkages
from tests.linkages import BUTTERFLY, TRIAD, build, scattered

WATT = {"ground": "OGH", "crank": "OA", "rod": "AB", "bell": "GBC", "link": "CD", "rocker": "DH"}
DYAD_AND_TRIAD = {"ground": "OBD", "crank": "OA", "a": "AEF", "b": "BEC", "c": "FG", "d": "CH", "e": "DI"}
DYAD_AND_TRIAD |= {"plate": "GHI"}
KINDS = {"Watt": (WATT, "link"), "Stephenson": (TRIAD, "second"), "butterfly": (BUTTERFLY, "b2")}
KINDS |= {"dyad and triad": (DYAD_AND_TRIAD, "c")}


class Tuned(NamedTuple):
    design: Design  # drawn on another circuit
    dead_points: list[float]  # of the narrow one, in degrees from the drawn pose
    bar: str
    birth: float  # the bar's length at which the narrow circuit is a point


class WithoutBar:
    """A pose is the coordinates of the moving points."""

    def __init__(self, links, bar, seed):
        self.links, self.bar = links, links[bar]
        self.drawn = scattered(links, seed).at
        self.moving = [name for name in self.drawn if name not in links["ground"]]
        self.rigid = [points for link, points in links.items() if link not in ("ground", bar)]
        self.start = np.array([self.drawn[name] for name in self.moving]).view(float)

    def places(self, pose):
        return self.drawn | dict(zip(self.moving, np.array(pose).view(complex), strict=True))

    def misfits(self, pose):
        at, drawn, found = self.places(pose), self.drawn, []
        for p, q, *others in self.rigid:
            found.append(abs(at[q] - at[p]) - abs(drawn[q] - drawn[p]))
            for r in others:
                off = at[r] - at[p] - (at[q] - at[p]) * (drawn[r] - drawn[p]) / (drawn[q] - drawn[p])
                found += [off.real, off.imag]
        return found

    def length(self, pose):
        at = self.places(pose)
        return abs(at[self.bar[0]] - at[self.bar[1]])

    def crank(self, pose):
        at = self.places(pose)
        return at[self.links["crank"][1]] - at[self.links["crank"][0]]

    def turn(self, pose, other):
        return math.degrees(np.angle(self.crank(pose) / self.crank(other)))

    def longest(self, start, turn=None):
        """The pose near `start` with the longest bar; with `turn`, at that input from `start`."""

        def held(pose):
            return self.misfits(pose) + ([] if turn is None else [math.radians(self.turn(pose, start) - turn)])

        constraints, options = {"type": "eq", "fun": held}, {"ftol": 1e-14, "maxiter": 80}
        fit = minimize(lambda x: -self.length(x), start, jac="3-point", constraints=constraints, options=options)
        if not fit.success:
            raise ValueError("no maximum")
        return fit.x


def tuned(kind, seed, width):
    """A random linkage with a circuit about `width` degrees wide, or None if this seed gives none."""
    links, bar = KINDS[kind]
    loose = WithoutBar(links, bar, seed)
    try:
        centre = loose.longest(loose.start)
        length = loose.length(loose.longest(centre, width / 2))
        back = brentq(lambda turn: loose.length(loose.longest(centre, turn)) - length, -width, 0, xtol=1e-6)
    except ValueError:
        return None

    def misfits(pose):
        return [*loose.misfits(pose), loose.length(pose) - length, 0]

    random = np.random.default_rng(seed)
    for _ in range(12):
        start = random.uniform(-2, 2, len(centre))
        fit = least_squares(misfits, start, method="lm", xtol=1e-15, ftol=1e-4, max_nfev=600)
        if fit.cost < 1e-26 and abs(loose.turn(centre, fit.x)) > 10:
            dead_points = [loose.turn(centre, fit.x) + end for end in (back, width / 2)]
            return Tuned(build(loose.places(fit.x), links), dead_points, ",".join(loose.bar), loose.length(centre))
    return None


def first_tuned(kind, width):
    return next(case for seed in range(20) if (case := tuned(kind, seed, width)))


def has_circuit(found, dead_points):
    """Whether some circuit turns back at both of these inputs, to a fiftieth of their distance."""
    for circuit in found.circuits:
        misses = (np.subtract.outer(dead_points, circuit.dead_points) + 180) % 360 - 180
        if abs(misses).min(1, initial=360).max() < np.ptp(dead_points) / 50:
            return True
    return False


@pytest.mark.parametrize("width", [3, 0.3, 0.01])
@pytest.mark.parametrize("kind", KINDS)
def test_a_narrow_circuit_is_found(kind, width):
    case = first_tuned(kind, width)
    found = assemblies(case.design)
    assert has_circuit(found, case.dead_points)
    assert found.complete


@pytest.mark.parametrize("reach", [1e-5, 0.05])
@pytest.mark.parametrize(("kind", "seed"), [("Watt", 2), ("Stephenson", 3), ("butterfly", 0)])
def test_a_trace_has_the_zone_in_which_a_narrow_circuit_lives(kind, seed, reach):
    case = tuned(kind, seed, 0.3)
    length = case.design.distance(*case.bar.split(","))
    found = trace(case.design, case.bar, length, case.birth + reach)
    with_it, without = found.zones
    assert with_it.circuits > without.circuits
    assert with_it.range[1] == pytest.approx(case.birth, abs=1e-8)
    assert {point.kind for point in found.critical_points} == {"isolated"}
    assert found.complete


@pytest.mark.parametrize("width", [3, 0.3, 0.01])
def test_a_short_link_has_a_narrow_circuit_on_each_side_of_the_ground(width):
    """The coupler and the rocker reach from 5 - rocker to 5 + rocker, which the crank's pin passes twice."""
    drawn = 90
    rocker = math.radians(width) / 2 * 3 * 4 / 5
    ends = [math.degrees(math.acos((25 - (5 + side * rocker) ** 2) / 24)) for side in (-1, 1)]
    found = assemblies(linkages.four_bar(3, 5, rocker, 4, angle=drawn))
    assert len(found.circuits) == 2
    assert has_circuit(found, [end - drawn for end in ends])
    assert has_circuit(found, [-end - drawn for end in ends])
    assert found.complete


def test_a_pose_that_fits_but_cannot_move_is_not_passed_over():
    case = first_tuned("Stephenson", 0.3)
    found = assemblies(set_length(case.design, *case.bar.split(","), case.birth))
    assert not found.complete
    assert "too narrow to follow" in found.notes[0]


def on_a_grid(links, seed):
    """Points on a small grid, where equal, parallel and in-line links abound."""
    names = sorted({*"".join(links.values())})
    places = [complex(x, y) for x, y in itertools.product(range(4), repeat=2)]
    return dict(zip(names, np.random.default_rng(seed).permutation(places), strict=False))


def counts_by_drive(points, links):
    """How many circuits each pivoted link finds as the input, where it claims to have found all."""
    counts = []
    for link, held in links.items():
        if link != "ground" and set(held) & set(links["ground"]):
            try:
                found = assemblies(build(points, links, drives=[Drive(link)]))
            except DesignError:
                continue
            assert found.complete or found.notes
            if found.complete:
                counts.append(len(found.circuits))
    return counts


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("links", [linkages.FOUR_BAR, WATT, TRIAD, BUTTERFLY])
def test_the_circuits_are_the_same_whichever_link_is_driven(links, seed):
    generic = counts_by_drive(scattered(links, seed).at, links)
    assert len(generic) > 1
    assert len(set(generic)) == 1
    grid = on_a_grid(links, seed)
    assert len(set(counts_by_drive(grid, links))) <= 1
    rounded = {name: np.round(place * linkages.polar(1, 17), 3) for name, place in grid.items()}
    assert len(set(counts_by_drive(rounded, links))) <= 1


def test_a_kite_is_incomplete_only_if_it_can_swing_with_its_input_held():
    """When the crank is as long as the ground, its pin lands on the other pivot, and the long links turn about both."""
    swinging = assemblies(linkages.four_bar(2, 5, 5, 2))
    assert not swinging.complete
    assert "swing while the input is held" in swinging.notes[0]
    driven_by_a_long_link = assemblies(linkages.four_bar(5, 5, 2, 2))
    assert driven_by_a_long_link.complete
    assert len(driven_by_a_long_link.circuits) == 2


WATT_ON_GRID = {"O": 2 + 2j, "A": 2 + 1j, "B": 0, "C": 1j, "D": 1 + 1j, "G": 2j, "H": 1 + 2j}
TRIAD_ON_GRID = {"O": 0, "A": 1j, "B": 2j, "C": 1, "D": 1 + 1j, "E": 2, "F": 2 + 1j}


@pytest.mark.parametrize(
    ("points", "links", "still"), [(WATT_ON_GRID, WATT, "rocker"), (TRIAD_ON_GRID, TRIAD, "second")]
)
def test_circuits_on_which_the_input_stands_still_or_nearly(points, links, still):
    """Driven by the crank, these have four circuits, and on two of them the link `still` does not move."""
    assert len(assemblies(build(points, links)).circuits) == 4
    exact = assemblies(build(points, links, drives=[still]))
    assert not exact.complete
    assert "swing while the input is held" in exact.notes[0]
    rounded = {name: np.round(place * linkages.polar(1, 17), 3) for name, place in points.items()}
    counts = counts_by_drive(rounded, links)
    assert len(counts) == 3
    assert len(set(counts)) == 1
