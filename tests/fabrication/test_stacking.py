import itertools
import json
import random
from dataclasses import replace

import numpy as np
import pytest
import shapely

from linkstudio import DesignError, Drive, Gear, Step, example, examples, save, stack
from linkstudio.cli import main
from linkstudio.fabrication.stacking.layering import best_layers
from linkstudio.fabrication.stacking.rules import Rules, Span
from linkstudio.kinematics.machines import Machines
from linkstudio.model.design import Obstacle
from linkstudio.model.geometry import xy
from linkstudio.model.shape_edits import set_bends, set_layer, set_obstacle
from tests.linkages import build, four_bar, moved, polar, random_linkage


def random_rules(seed):
    draw = random.Random(seed)
    tiers = range(5 if seed % 20 == 1 else draw.randint(3, 4))
    spans = []
    for _ in range(draw.randint(4, 9)):
        is_anchored = draw.random() < 0.4
        members = tuple(draw.sample(tiers, 1 if is_anchored else 2))
        sweepers = tuple(tier for tier in tiers if tier not in members and draw.random() < (seed % 10 + 1) / 10)
        spans.append(Span(members, is_anchored, sweepers))
    apart = tuple(pair for pair in itertools.combinations(tiers, 2) if draw.random() < 0.5)
    swept = tuple((tier, member) for span in spans for tier in span.sweepers for member in span.members)
    return Rules(len(tiers), tuple({*apart, *swept}), tuple(spans), {0: 2} if seed % 8 == 0 else {})


def score(rules, layers):
    """Clashes, layers, whether there is a front plate, and the pins' length, at the best choice of plates."""
    scores = []
    for plates in ([0], [0, max(layers) + 1]):
        clashes, length = sum(layers[a] == layers[b] for a, b in rules.apart), 0
        for span in rules.spans:
            held = [layers[member] for member in span.members]
            ways = [[*held, plate] for plate in plates] if span.is_anchored else [held]
            hits, own = min(
                (sum(min(way) <= layers[tier] <= max(way) for tier in span.sweepers), max(way) - min(way))
                for way in ways
            )
            clashes, length = clashes + hits, length + own
        scores.append((clashes, max(layers), len(plates), length))
    return min(scores)


def test_the_search_agrees_with_brute_force():
    with_clashes = 0
    for seed in range(60):
        rules = random_rules(seed)
        any_layer = range(1, rules.tiers + 1 + len(rules.fixed))
        choices = [[rules.fixed[tier]] if tier in rules.fixed else any_layer for tier in range(rules.tiers)]
        best = min(score(rules, layers) for layers in itertools.product(*choices))
        layers, is_least = best_layers(rules)
        assert all(layers[tier] == layer for tier, layer in rules.fixed.items())
        if best[0]:
            with_clashes += 1
            assert score(rules, layers)[0] == best[0]
        else:
            assert (score(rules, layers), is_least) == (best, True)
    assert 10 < with_clashes < 50


def swept(lap, link, area):
    places = lap.carry(link, (shapely.get_coordinates(area) @ [1, 1j])[:, None])
    return shapely.set_coordinates(np.full(places.shape[1], area), xy(places.T.ravel()))


def overlaps(design, found, poses=150):
    """By sampling the parts as they are cut, and the pins with the widest spacers that their room allows."""
    machine = Machines(design).programmed().first
    lap = machine.poses(machine.circuit.samples(poses))
    layers = {layer: [] for layer in range(1, found.count + 1)}
    for part in found.kit.parts:
        area = shapely.Polygon(xy(part.outline.points), [xy(part.cuts[-1].points)] if part.is_ring else [])
        layers.get(found.part_layers[part.name], []).append((part.name, swept(lap, part.link, area), ()))
    for name, pin in found.pins.items():
        for layer in layers.keys() & pin.room.keys():
            radius = max(pin.room[layer], pin.diameter / 2 * (pin.low <= layer <= pin.high))
            is_held = any(found.part_layers[part] == layer for part in pin.parts)
            if radius and not is_held:
                layers[layer].append((name, swept(lap, pin.link, shapely.Point(xy([pin.at])[0]).buffer(radius)), pin))
    return {
        frozenset((name, other))
        for pieces in layers.values()
        for (name, areas, _), (other, others, _) in itertools.combinations(pieces, 2)
        if shapely.intersects(areas, others).any()
    }


def clashing(found):
    return {frozenset((clash.first, clash.second)) for clash in found.clashes}


@pytest.mark.parametrize("name", ["drag-link", "triple-rocker", "quick-return", "jansen", "peaucellier"])
def test_nothing_overlaps_in_a_stack(name):
    found = stack(example(name))
    assert found.is_least and not found.clashes
    assert not overlaps(example(name), found)


@pytest.mark.parametrize("seed", [0, 1, 2, 3, 5])
def test_a_random_linkage_overlaps_only_where_it_is_said_to(seed):
    design = random_linkage(seed, groups=2)
    found = stack(design, design.size / 25, design.size / 400)
    assert overlaps(design, found) <= clashing(found)


def test_every_example_stacks_but_the_one_whose_slots_run_through_their_axles():
    for name in set(examples()) - {"spherical", "oldham"}:
        found = stack(example(name))
        assert found.is_least and not found.clashes, name
    oldham = stack(example("oldham"))
    assert "runs along its slot into" in oldham.clashes[0].words
    assert "slot first runs into the hole for O" in oldham.notes[0]
    with pytest.raises(DesignError, match="spherical"):
        stack(example("spherical"))


def test_a_drag_link_lies_between_two_plates_on_clear_posts():
    design = example("drag-link")
    found = stack(design)
    assert sorted(found.layers.values()) == [1, 2, 3] and found.layers["coupler"] == 2
    assert found.has_front_plate and len(found.standoffs) == 4
    lap = Machines(design).lap
    for part in found.kit.parts:
        if part.link != "ground":
            areas = swept(lap, part.link, shapely.Polygon(xy(part.outline.points)))
            assert shapely.distance(areas, shapely.multipoints(xy(found.standoffs))).min() > found.kit.width / 2


def crank(**more):
    return build({"O": 0j, "A": 100 + 0j}, {"ground": ["O"], "crank": ["O", "A"]}, **more)


def with_spike(design, radius, degrees):
    tip, root = polar(radius, degrees), polar(radius + 20, degrees)
    return set_obstacle(design, "spike", Obstacle(((tip.real, tip.imag), (root.real, root.imag)), closed=False))


@pytest.mark.parametrize("degrees", [17.31, 133.77, 301.13])
def test_a_touch_that_lasts_a_fraction_of_a_degree_is_found(degrees):
    assert not stack(with_spike(crank(), 101.1, degrees), 2, 1, 0).clashes
    (clash,) = stack(with_spike(crank(), 100.995, degrees), 2, 1, 0).clashes
    assert (clash.kind, clash.first, clash.second) == ("obstacle", "crank", "spike")
    assert clash.inputs[0] == pytest.approx(degrees, abs=0.3)
    assert clash.happens_at(np.radians(degrees)) and not clash.happens_at(np.radians(degrees + 3))
    assert clash.at == pytest.approx(polar(101, degrees), abs=0.3)


def test_the_clearance_counts():
    design = with_spike(crank(), 102, 90)
    assert not stack(design, 2, 1, 0.9).clashes
    assert "comes within 1 mm" in stack(design, 2, 1, 1.1).clashes[0].words


def test_only_the_poses_of_a_program_count():
    swing = Drive("crank", program=(Step(1, 80), Step(1, 0)))
    assert not stack(with_spike(crank(drives=[swing]), 90, 90), 2, 1).clashes
    assert stack(with_spike(crank(drives=[swing]), 90, 70), 2, 1).clashes


@pytest.mark.parametrize(("apart", "layers"), [(109, 2), (112, 1)])
def test_two_machines_meet_in_any_phase(apart, layers):
    """At their equal speeds these cranks would stay parallel."""
    points = {"O": 0j, "A": 50 + 0j, "G": apart + 0j, "B": apart + 50 + 0j}
    design = build(points, {"ground": ["O", "G"], "a": ["O", "A"], "b": ["G", "B"]}, drives=["a", "b"])
    assert stack(design, 10, 4, 0.5).count == layers


def test_a_bar_that_is_bent_round_an_obstacle_clears_it():
    design = with_spike(crank(drives=[Drive("crank", limits=(0, 5))]), 50, -1)
    design = replace(design, obstacles={"post": Obstacle(((48, -2), (52, -2), (50, 2)))})
    assert "bend" in [cure.kind for cure in stack(design, 6, 2).cures]
    assert not stack(set_bends(design, "crank", [50 + 30j]), 6, 2).clashes


def test_mates_share_a_layer():
    planetary = stack(example("planetary"))
    assert (
        len({planetary.part_layers[part.name] for part in planetary.kit.parts if part.kind in ("wheel", "ring")}) == 1
    )
    for name, kinds in (("rack", ("wheel", "rack")), ("cam", ("cam", "roller")), ("belt", ("pulley",))):
        found = stack(example(name))
        layers = [found.part_layers[part.name] for part in found.kit.parts if part.kind in kinds]
        assert len(layers) > 1 and len({*layers, *found.belts.values()}) == 1


def test_fixed_layers_are_kept_with_their_clashes():
    design = set_layer(example("crank-rocker"), "crank", 4)
    assert stack(design).layers["crank"] == 4
    found = stack(set_layer(design, "coupler", 4))
    assert found.layers["crank"] == found.layers["coupler"] == 4
    assert frozenset(("crank", "coupler")) in clashing(found)
    assert found.cures[0].kind == "layers"


def test_each_cure_works_and_the_bar_is_the_widest_that_does():
    design = set_obstacle(moved(four_bar(), 10), "floor", Obstacle(((-40, -24), (40, -24)), closed=False))
    found = stack(design, 12, 2, 0)
    cures = {cure.kind: cure.design for cure in found.cures}
    assert 7.5 < cures["width"].build.bar_width < 8  # the crank is 20 long
    assert not stack(cures["width"], None, 2, 0).clashes
    low, high = cures["swing"].drives[0].limits
    assert high - low > 290 and not stack(cures["swing"], 12, 2, 0).clashes


def test_a_belt_drive_is_followed_through_all_its_turns():
    """The cranks' tips point at each other only once in 23 turns."""
    phase = 360 * 11 * 17 / 23
    gears = {"belt": Gear(("a", "b"), -17 / 23, belt=5)}
    points = {"O": 0j, "G": 60 + 0j, "A": 30 + 0j, "B": 60 - polar(28, phase)}
    design = build(points, {"ground": "OG", "a": "OA", "b": "GB"}, drives=["a"], gears=gears)
    assert stack(design, 2.02, 0.8, 0).count == 3
    assert stack(design, 1.9, 0.8, 0).count == 2


def test_the_work_can_be_cancelled():
    def cancel(fraction, partial=None):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        stack(example("jansen"), progress=cancel)


def test_the_command(tmp_path, capsys):
    path = str(tmp_path / "leg.linkstudio")
    save(example("jansen"), path)
    assert main(["stack", path, "--json"]) == 0
    report = json.loads(capsys.readouterr().out)
    assert max(report["layers"].values()) == 3 and report["pins"]["O"][0] == 0 and report["least"]
    assert main(["stack", path]) == 0
    assert "3 layers on the back plate" in capsys.readouterr().out
    for flag in ("--bar-width=0", "--hole=nan", "--clearance=-1", "--hole=50"):
        assert main(["stack", path, "--bar-width=8", flag]) == 2


@pytest.mark.parametrize("links", [("crank", "coupler"), ("coupler", "crank")])
def test_each_party_may_be_freed_and_the_simplest_stack_comes_first(links):
    design = four_bar(30, 80, 65, 90)
    for link in links:
        design = set_layer(design, link, 1)
    cures = [cure for cure in stack(design).cures if cure.kind == "layers"]
    assert [cure.words for cure in cures] == ["Free the layer of coupler.", "Free the layer of crank."]
    assert [stack(cure.design).has_front_plate for cure in cures] == [False, True]
