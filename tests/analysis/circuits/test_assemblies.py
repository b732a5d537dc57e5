"""Against the figures of Almestiri, Murray, Myszka and Wampler, and against a search that knows only distances."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import least_squares

import linkstudio
from linkstudio import DesignError, Drive, assemblies, simulate
from linkstudio.analysis.circuits import bilinear
from tests import linkages
from tests.linkages import BUTTERFLY, TRIAD, build, moved, scattered

DYAD_AND_TRIAD = {
    "ground": "OBD",
    "crank": "OA",
    "a": "AEF",
    "b": "BEC",
    "c": "FG",
    "d": "CH",
    "e": "DI",
    "plate": "GHI",
}
TEN_BAR = {"ground": "OKLM", "crank": "OA", "a": "AB", "t1": "BCD", "b": "CK", "t2": "DEF", "c": "EL", "t3": "FGH"}
TEN_BAR |= {"d": "GM", "e": "HK"}


def counts(found):
    full = sum(circuit.full_crank for circuit in found.circuits)
    return found.complex_assemblies, len(found.assemblies), len(found.circuits), full


@pytest.mark.parametrize(("factor", "shift"), [(1, 0), (3e-5j, 0.02), (-700 + 200j, 4e5 - 3e5j)])
@pytest.mark.parametrize(
    ("design", "wanted"),
    [
        (linkages.four_bar(), (2, 2, 2, 2)),
        (linkages.stephenson(), (6, 2, 2, 1)),
        (linkages.assur(), (14, 6, 6, 5)),
        (linkages.butterfly(), (18, 4, 7, 0)),
    ],
)
def test_published_counts_hold_at_any_size_and_place(design, wanted, factor, shift):
    found = assemblies(moved(design, factor, shift))
    assert counts(found) == wanted
    assert found.complete


def test_a_branch_longer_than_a_turn_is_kept_whole():
    sixth = assemblies(linkages.assur()).circuits[0]
    assert np.radians(sixth.dead_points) == pytest.approx([1.991462, 2.390646], abs=2e-6)
    assert sorted(high - low for low, high in sixth.branches) == pytest.approx([22.87, 382.87], abs=0.01)


def searched(design, starts):
    """Assemblies by least squares on the links' distances, from random starts. A mirrored plate does not count."""
    held = {*design.links["ground"], *design.links["crank"]}
    free = [name for name in design.points if name not in held]
    names = [*free, *held]
    fixed = np.array([design.at[name] for name in names[len(free) :]])
    links = [
        [names.index(p) for p in points] for link, points in design.links.items() if link not in ("ground", "crank")
    ]
    drawn, random, found = np.array([design.at[name] for name in names]), np.random.default_rng(0), []
    p, q = np.array([points[:2] for points in links]).T
    a, b, c = np.array([points for points in links if len(points) == 3]).T

    def misses(xy):
        z = np.append(xy.view(complex), fixed)
        shape = z[c] - z[a] - (z[b] - z[a]) * (drawn[c] - drawn[a]) / (drawn[b] - drawn[a])
        return np.append(abs(z[p] - z[q]) - abs(drawn[p] - drawn[q]), shape.view(float))

    for _ in range(starts):
        fit = least_squares(misses, random.uniform(-2, 2, 2 * len(free)), method="lm", max_nfev=60)
        if fit.cost < 1e-20 and all(abs(fit.x - other).max() > 1e-5 for other in found):
            found.append(fit.x)
    return free, found


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("links", "total"), [(TRIAD, 6), (BUTTERFLY, 18), (DYAD_AND_TRIAD, 12), (TEN_BAR, None)])
def test_random_six_eight_and_ten_bars_agree_with_a_plain_search(links, total, seed):
    design = scattered(links, seed)
    found = assemblies(design, circuits=False)
    free, wanted = searched(design, 50)
    ours = np.array([np.ravel([each.design.points[name] for name in free]) for each in found.assemblies])
    assert total in (None, found.complex_assemblies)
    assert wanted
    assert all(abs(ours - each).max(1).min() < 1e-6 for each in wanted)
    for each, held in itertools.product(found.assemblies, design.links.values()):
        for pair in itertools.combinations(held, 2):
            assert each.design.distance(*pair) == pytest.approx(design.distance(*pair), abs=1e-9)


@pytest.mark.parametrize("size", [1, 2, 3])
def test_the_eigenvalues_and_the_tracked_paths_find_the_same_roots(size):
    forms = np.random.default_rng(size).normal(size=(3, 2 * size, size + 1, size + 1, 2)).view(complex)[..., 0]
    (first, _, trusted, _), (second, _, simple) = bilinear.by_eigenvalues(forms), bilinear.by_tracking(forms)
    assert trusted.all()
    assert simple.all()
    assert abs(first @ second.conj().swapaxes(1, 2)).max(2) == pytest.approx(1)


@pytest.mark.parametrize("seed", range(24))
def test_each_circuit_is_the_one_that_the_mechanism_goes_round(seed):
    design = linkages.random_linkage(seed, 2) if seed % 2 else scattered((TRIAD, BUTTERFLY)[seed % 4 // 2], seed)
    found = assemblies(design)
    if found.held:
        design = replace(design, drives=(design.drives[0], *(replace(each, speed=0) for each in design.drives[1:])))
        found = assemblies(design)
    assert found.complete
    for circuit in (each for each in found.circuits if each.closed):
        inputs = linkstudio.analyze(circuit.design)["dead_points"]
        assert len(inputs) == len(circuit.dead_points)
        spans = np.ptp(circuit.branches, axis=1)
        assert all(abs(spans - abs(step)).min() < 1e-4 for step in np.diff(inputs))
        assert linkages.worst_stretch(simulate(circuit.design, 20)) < 1e-8


def test_a_sliding_input_stops_where_the_bar_stands_square_to_the_other_slide():
    (circuit,) = assemblies(linkages.trammel()).circuits
    assert circuit.dead_points == pytest.approx([-8, 2])


def test_a_parallelogram_and_its_crossed_form_meet_at_change_points():
    found = assemblies(linkages.four_bar(2, 5, 2, 5))
    assert counts(found) == (2, 2, 2, 2)
    assert found.circuits[0].change_points == pytest.approx([-40, 140], abs=0.05)
    assert "change points" in found.notes[0]


def test_a_mechanism_drawn_at_a_dead_point_has_one_assembly_there():
    design = build({"O": 0, "A": 3j, "B": 2 + 1.5j, "G": 4}, {"ground": "OG", "crank": "OA", "b": "AB", "c": "BG"})
    found = assemblies(design)
    assert counts(found) == (2, 1, 1, 0)
    assert sorted(np.abs(found.circuits[0].dead_points)) == pytest.approx([0, 180], abs=1e-6)


def test_what_cannot_be_listed_is_named():
    chain = {"ground": "OKLMNP", "crank": "OA", "a": "AB", "t1": "BCD", "b": "CK", "t2": "DEF", "c": "EL"}
    chain |= {"t3": "FGH", "d": "GM", "t4": "HIJ", "e": "IN", "f": "JP"}
    for design, reason in (
        (scattered(chain, 1), "Assur group of 5 loops"),
        (linkages.walker(33), "99 loops"),
        (build({"O": 0, "A": 1, "B": 2j}, {"ground": "O", "crank": "OA", "b": "AB"}, drives=[Drive("crank")]), "has 2"),
        (linkstudio.example("spherical"), "planar"),
    ):
        with pytest.raises(DesignError, match=reason):
            assemblies(design)
    folded = assemblies(linkstudio.example("peaucellier"))
    assert not folded.complete
    assert "swing while the input is held" in folded.notes[0]
