"""Against plain geometry, and the Assur IV/3 of Almestiri, Murray, Myszka and Wampler."""

import math

import numpy as np
import pytest

from linkstudio import Design, DesignError, Slide, assemblies, example, set_length, trace
from linkstudio.analysis.circuits.advice import changed
from linkstudio.analysis.circuits.dimensions import offered
from linkstudio.analysis.circuits.tracing import Tracer
from tests import linkages

ASSUR = """0.229638 cusp 6 5; 0.273680 crossing 5 4; 0.483542 crossing 4 2; 0.588956 isolated 5 2;
0.611297 crossing 4 2; 0.633029 crossing 3 0; 0.784283 crossing 2 0; 0.788294 crossing 3 0; 0.836852 crossing 4 0;
1.032926 crossing 5 0; 1.077299 cusp 5 0; 1.095377 crossing 6 0; 1.097551 cusp 6 0; 1.132580 crossing 7 0;
1.186516 cusp 7 0; 1.188843 cusp 7 0; 1.285643 cusp 7 0; 1.295664 crossing 8 0; 1.434996 cusp 8 0; 1.466376 cusp 8 0;
1.495842 crossing 7 0; 1.533421 cusp 7 0; 1.641567 cusp 7 0; 1.653695 crossing 6 0"""


def values(found):
    return [point.parameter for point in found.critical_points]


def pattern(found):
    return [(zone.circuits, zone.full_cranks) for zone in found.zones]


@pytest.mark.parametrize("factor", [1, 2e-4j, -900 + 400j])
def test_the_offset_slider_crank_turns_fully_up_to_rod_less_offset(factor):
    found = trace(linkages.moved(linkages.slider_crank(), factor, 50 * factor), "O,A", 0, 10 * abs(factor))
    assert values(found) == pytest.approx([5 * abs(factor), 7 * abs(factor)])
    assert [(point.kind, round(point.input, 4)) for point in found.critical_points] == [
        ("crossing", 70),
        ("crossing", -110),
    ]
    assert pattern(found) == [(2, 2), (1, 0), (2, 0)]
    assert found.margin == pytest.approx(2 * abs(factor))
    assert factor != 1 or found.answer.startswith("The crank turns fully while OA is below 5.000.")


def test_the_assur_trace_has_all_24_critical_points():
    rows, seen = [row.split() for row in ASSUR.split(";")], []
    found = trace(linkages.assur(), "O,A", 0, 2, lambda _, partial=None: partial and seen.append(len(partial.zones)))
    assert values(found) == pytest.approx([float(row[0]) for row in rows], abs=2e-6)
    assert [point.kind for point in found.critical_points] == [row[1] for row in rows]
    assert pattern(found) == [(6, 6), *((int(row[2]), int(row[3])) for row in rows)]
    assert (found.zones[1].least_assemblies, found.zones[1].assemblies) == (6, 8)
    assert found.complete
    assert seen == list(range(26))  # the last has every zone and the answer


def test_a_four_bar_changes_where_sums_of_its_lengths_are_equal():
    found = trace(linkages.four_bar(2, 6, 5, 7), "G.x", 0.2, 15)
    assert values(found) == pytest.approx([1, 3, 9, 13])
    assert pattern(found) == [(2, 2), (1, 0), (2, 2), (1, 0), (0, 0)]
    assert found.critical_points[-1].kind == "isolated"
    assert "between 3.00 and 9.00" in found.answer


def test_a_slides_offset_and_angle():
    design = linkages.slider_crank(3, 6, -1)
    assert values(trace(design, "bore.offset", -10, 10)) == pytest.approx([-9, -3, 3, 9])
    reach, lean = abs(design.at["B"]), math.degrees(np.angle(design.at["B"]))
    wanted = [lean + side * math.degrees(math.asin(3 / reach)) for side in (-1, 1)]
    assert values(trace(design, "bore.angle", -60, 60)) == pytest.approx(wanted)


@pytest.mark.parametrize("key", ["O,A", "A,B", "O.y", "bore.offset", "bore.angle"])
def test_a_changed_design_has_the_new_value_and_keeps_its_lengths(key):
    design = linkages.slider_crank()
    wanted = offered(design)[key].value + 0.7
    system = Tracer(design, key, wanted - 1, wanted + 1).system
    after = offered(system.redrawn(changed(system, np.zeros(len(system.periodic)), system.change_to(wanted))))
    assert after[key].value == pytest.approx(wanted)
    assert [after[k].value for k in ("O,A", "A,B")] == pytest.approx(
        [3 + 0.7 * (key == "O,A"), 6 + 0.7 * (key == "A,B")]
    )


def test_jansens_crank_stops_turning_fully_where_the_trace_says():
    design = example("jansen")
    limit = 15 + trace(design, "O,A", 0, 30).margin
    below, above = (assemblies(set_length(design, "O", "A", limit + step)) for step in (-0.01, 0.01))
    assert (below.circuits[0].full_crank, above.circuits[0].full_crank) == (True, False)


@pytest.mark.parametrize("seed", range(4))
def test_zones_of_random_six_bars_hold_throughout(seed):
    found = (tracer := Tracer(linkages.scattered(linkages.TRIAD, seed), "O,A", 0, 2)).run(lambda *_: None)
    assert found.complete
    for zone, survey in list(zip(found.zones, tracer.surveys, strict=True))[::3]:
        if survey.circuits:
            change = tracer.system.change_to(zone.range[0] + 0.9 * np.ptp(zone.range))
            state = changed(tracer.system, tracer.system.settled(survey.circuits[0].states[3]), change)
            circuits = assemblies(tracer.system.redrawn(state)).circuits
            assert (len(circuits), sum(each.full_crank for each in circuits)) == (zone.circuits, zone.full_cranks)


def test_special_dimensions_and_bad_requests_are_named():
    assert "at a critical value" in trace(linkages.four_bar(2, 5, 2, 5), "O,A", 0, 4).answer
    assert not trace(example("peaucellier"), "G,A", 20, 50).complete
    for key, low, high, reason in (
        ("O,B", 0, 1, "not two separate points of one link"),
        ("Z", 0, 1, "no dimension"),
        ("O,A", 3, 3, "above its start"),
        ("O,A", -1, 3, "negative"),
        ("O,A", 0, math.nan, "NaN"),
        ("O,A", 0, 1e9, "the limit is"),
    ):
        with pytest.raises(DesignError, match=reason):
            trace(linkages.four_bar(), key, low, high)


@pytest.mark.parametrize("seed", [2, 8, 16, 17])
def test_a_trace_with_slides_ends_in_zones_that_fill_its_range(seed):
    design = linkages.random_linkage(seed, 2)
    key, dimension = list(offered(design).items())[seed % len(offered(design))]
    found = trace(design, key, dimension.value / 2, dimension.value / 2 + 1.5)
    assert sum(np.ptp(zone.range) for zone in found.zones) == pytest.approx(1.5)
    assert found.complete or "infinity" in "".join(found.notes)


@pytest.mark.parametrize("name", ["arm", "P"])
def test_a_fixed_pin_in_a_slot_is_offered_whatever_the_slotted_link_is_called(name):
    points = {"O": (0, 0), "A": (0, 1), "P": (3, 1)}
    links = {"ground": ("O", "P"), "crank": ("O", "A"), name: ("A",)}
    assert {"P.x", "P.y"} <= offered(Design(points, links, {"slot": Slide("P", "ground", name, 0, True)})).keys()


def test_three_dead_points_beside_a_cusp_are_all_counted():
    """A cusp adds or removes two. This eight-bar has three within a thousandth of a radian of the input."""
    points = {"O": 189.383 + 328.964j, "A": 133.303 + 305.331j, "G": 5.107 + 171.689j, "B": -93.224 + 286.17j}
    points |= {"D": -47.246 + 275.079j, "E": -195.061 + 70.698j, "F": 39.737 + 130.573j, "H": 131.549 + 76.882j}
    points |= {"J": -7.616 + 275.935j, "K": 307.168 + 94.592j}
    links = {"ground": "OGEJ", "crank": "OA", "a": "ABD", "b": "GB", "c": "DFH", "d": "EF", "e": "HK", "f": "JK"}
    found = trace(linkages.build(points, links), "O,A", 162, 165.8, values=[])
    assert [point.kind for point in found.critical_points] == ["cusp"]
    assert abs(found.zones[1].dead_points - found.zones[0].dead_points) == 2
    assert found.complete
