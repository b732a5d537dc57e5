import itertools
from dataclasses import replace

import numpy as np
import pytest

from linkstudio.analysis.quantities import (
    LinkAngle,
    Samples,
    SlidePosition,
    SlideTravel,
    driven_quantity,
    quantities,
)
from linkstudio.analysis.study import study_of
from linkstudio.model.design import Design, Drive, Slide
from linkstudio.model.directions import directions, drive_reading

FOUR_BAR = Design(
    {"O": (0, 0), "A": (0, 40), "B": (100, 80), "G": (100, 0), "C": (30, 90)},
    {"ground": ("O", "G"), "crank": ("O", "A"), "coupler": ("A", "B", "C"), "rocker": ("B", "G")},
    drives=(Drive("crank"),),
)
BOOM = Design(
    {"O": (0, 0), "G": (30, 0), "B": (0, 40), "S": (15, 20)},
    {"ground": ("O", "G"), "boom": ("B", "O"), "barrel": ("G",), "rod": ("S", "B")},
    {"ram": Slide("S", "rod", "barrel", np.degrees(np.arctan2(-40, 30)))},
    (Drive(slide="ram", limits=(-10, 10)),),
)


def test_directions_do_not_depend_on_the_order_of_points():
    for coupler in itertools.permutations("ABC"):
        for step in (1, -1):
            links = {name: held[::step] for name, held in FOUR_BAR.links.items()} | {"coupler": coupler}
            found = directions(replace(FOUR_BAR, links=links))
            assert [found[link].ends for link in ("crank", "coupler", "rocker")] == [("O", "A"), ("A", "B"), ("G", "B")]
            assert found["rocker"].angle == pytest.approx(90)


def test_a_cylinder_reads_its_length_from_pin_to_pin():
    study = study_of(BOOM)
    samples = Samples(study, np.linspace(0, study.mechanism.circuit.length, 17))
    length = np.hypot(*(samples.motion.position("B") - BOOM.points["G"]).T)
    assert driven_quantity(BOOM, 0) == SlidePosition("ram")
    assert SlidePosition("ram").values(samples) == pytest.approx(length)
    assert drive_reading(BOOM, BOOM.drives[0]).at(samples.motion.input) == pytest.approx(length)
    assert LinkAngle("barrel").values(samples) == pytest.approx(LinkAngle("rod").values(samples))


def test_rates_are_the_derivatives_of_the_values():
    shaper = replace(BOOM, drives=(Drive("boom"),))
    for design in (FOUR_BAR, shaper):
        samples = Samples(study_of(design), 1 + 1e-4 * np.arange(3))
        found = quantities(design)
        assert len({each.key for each in found}) == len({each.title(design) for each in found}) == len(found)
        assert (SlideTravel("ram", 2) in found) == (design is shaper)
        for each in found:
            if getattr(each, "order", 0) and getattr(each, "component", "") != "magnitude":
                slope = np.gradient(replace(each, order=each.order - 1).values(samples), samples.motion.time)
                assert each.values(samples)[1] == pytest.approx(slope[1], rel=1e-5, abs=1e-6), each
