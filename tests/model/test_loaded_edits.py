"""Edits carry masses, loads, springs and friction. The test is that the forces stay what they were."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import linkstudio
from linkstudio.analysis.forces.forces import Forces
from linkstudio.analysis.study import PlanarStudy
from linkstudio.errors import DesignError
from linkstudio.kinematics.jogging import Jog
from linkstudio.kinematics.reshape import set_length
from linkstudio.model import arrange, edits
from linkstudio.model.carrying import loss_of_loading
from linkstudio.model.design import Friction, Load, Mass, Spring, Step
from linkstudio.model.dragging import move_points
from linkstudio.model.edits import Part
from tests.linkages import four_bar

SAMPLE = Path(__file__).parents[1] / "files" / "samples" / "version-2-forces.linkstudio"
INPUTS = np.array([3.0, 50, 140, 222, 310])


@pytest.fixture
def engine():
    return linkstudio.load(SAMPLE)


def efforts(design, inputs=INPUTS):
    found = Forces(linkstudio.simulate(design, at=inputs)).effort()
    assert np.isfinite(found).all()
    return found


def test_a_file_with_every_key_is_saved_as_it_came(engine):
    assert json.loads(linkstudio.dumps(engine)) == json.loads(SAMPLE.read_text())
    assert engine.masses["crank"] == Mass(density=2700, thickness=5, width=20)
    assert engine.loads["brake"] == Load("crank", torque=-0.5, table=((0, 0), (2, 1)), over="time")
    assert engine.springs["strut"] == Spring(("S", "A"), None, 100, 20, 250, 40)
    assert engine.friction == {"A": Friction(0.1, 4), "way": Friction(0.15)}


def loaded_four_bar(seed):
    """A crank-rocker or a drag link, in which all links turn fully."""
    chance = np.random.default_rng(seed)
    design = four_bar(*[(20, 60, 50, 70), (60, 70, 50, 20)][seed % 2], angle=chance.uniform(0, 360))
    design = replace(design, drives=(replace(design.drives[0], speed=chance.choice([-90, 40])),))
    links = [link for link in design.links if link != "ground"]

    def pair():
        return tuple(chance.uniform(-50, 50, 2).tolist())

    table = tuple(zip(np.linspace(-400, 800, 9), chance.uniform(-1, 1, 9), strict=True))
    return replace(
        design,
        gravity=pair(),
        masses={link: Mass(chance.uniform(0, 2), pair(), 0.01) for link in links},
        loads={
            "follower": Load(links[1], point="C", force=pair(), follows=True, table=table),
            "fixed": Load(links[1], point="B", force=pair()),
        },
        springs={
            "coil": Spring(("C", "G"), stiffness=300, damping=5),
            "main": Spring(links=("ground", links[2]), stiffness=0.3, free_angle=20),
            "knee": Spring(links=(links[0], links[1]), stiffness=0.2),
        },
    )


@pytest.mark.parametrize("seed", range(8))
def test_a_redraw_changes_no_force(seed):
    design = loaded_four_bar(seed)
    study = PlanarStudy(design)
    travel = [np.pi, 0.4, 4.5, 6.2][seed // 2]
    gone = float(study.mechanism.input_at(travel))
    redrawn = study.redrawn(travel, {})
    assert efforts(redrawn) == pytest.approx(efforts(design, INPUTS + gone), rel=1e-5)


def test_tables_over_the_time_and_plates_are_redrawn_too(engine):
    assert efforts(PlanarStudy(engine).redrawn(np.radians(250), {})) == pytest.approx(
        efforts(engine, INPUTS + 250), 1e-4
    )
    assert PlanarStudy(engine).redrawn(0, {}).springs == engine.springs


def test_a_redraw_under_a_program_changes_no_force(engine):
    timed = replace(engine, drives=(replace(engine.drives[0], program=(Step(3, 500),)),))
    study = PlanarStudy(timed)
    redrawn = study.redrawn(2.2, {})
    before, after = (Forces(linkstudio.simulate(each, times=[0.4, 1.3, 2.5])).effort() for each in (timed, redrawn))
    assert after == pytest.approx(before, 1e-4)


def test_a_jog_counts_whole_turns():
    design = loaded_four_bar(1)
    assert efforts(Jog(design, 0).redrawn(400)) == pytest.approx(efforts(design, INPUTS + 400), rel=1e-5)


def test_units_moves_turns_mirrors_and_names_change_no_force(engine):
    engine = replace(engine, gravity=None)
    before = efforts(engine)
    assert efforts(arrange.convert_units(engine, "in")) == pytest.approx(before)
    assert efforts(arrange.transform(engine, engine.points, 5j, np.exp(2j), 40)) == pytest.approx(before, 1e-4)
    assert efforts(arrange.transform(engine, engine.points, mirror=True), -INPUTS) == pytest.approx(-before, 1e-4)
    for part in (
        Part("point", "A"),
        Part("link", "rod"),
        Part("slide", "way"),
        Part("load", "gas"),
        Part("spring", "coil"),
    ):
        renamed = edits.rename(engine, part, "new")
        assert efforts(renamed) == pytest.approx(before)
        assert not loss_of_loading(engine, renamed)


def test_a_table_over_a_stroke_is_converted_with_the_units():
    crane = linkstudio.example("crane")
    crane = replace(crane, loads={"payload": replace(crane.loads["payload"], table=((-280, 0), (280, 2)))})
    strokes = np.array([-200.0, 100])
    assert efforts(arrange.convert_units(crane, "m"), strokes / 1000) == pytest.approx(efforts(crane, strokes))


def test_a_centre_of_mass_stays_in_its_links_frame(engine):
    def share(design):
        return (complex(*design.masses["rod"].centre) - design.at["A"]) / (design.at["B"] - design.at["A"])

    middle = (engine.at["A"] + engine.at["B"]) / 2
    engine = replace(engine, masses={**engine.masses, "rod": Mass(1, (middle.real, middle.imag))})
    for edited in (
        move_points(engine, {"B": 200 + 30j}),
        set_length(engine, "A", "B", 190),
        set_length(engine, "O", "A", 30),
    ):
        assert share(edited) == pytest.approx(0.5)
        assert complex(*edited.masses["block"].centre) == pytest.approx(edited.at["B"])


def test_what_goes_with_a_deleted_or_separated_part_is_named(engine):
    said = loss_of_loading(engine, edits.delete(engine, [Part("link", "rod")]))
    assert "the mass of rod, wind, clock and the friction at A" in said
    separated = edits.separate(engine, "A")
    assert separated.loads["wind"].point in separated.links["rod"]
    assert "removed the friction at A." in loss_of_loading(engine, separated)
    assert not loss_of_loading(engine, edits.delete(engine, [Part("load", "gas")]))
    with pytest.raises(DesignError, match="coil is between them"):
        edits.pin(engine, "B", "S")


def test_a_copy_has_its_own_loads_or_is_refused(engine):
    with pytest.raises(DesignError, match="table of gas"):
        arrange.merge(engine, engine, 500)
    lid = linkstudio.example("lid")
    both, _ = arrange.merge(lid, arrange.extract(lid, [Part("point", name) for name in lid.points]), 900)
    forces = Forces(linkstudio.simulate(both, at=[0, 20]))
    assert forces.effort(1) == pytest.approx(efforts(lid, [0, 20]))
    with pytest.raises(DesignError, match="different gravity"):
        arrange.merge(lid, replace(lid, gravity=None))


def test_the_gallerys_lid_stays_shut_and_open():
    shut, wide_open = Forces(linkstudio.simulate(linkstudio.example("lid"), at=[-45, 35]), static=True).effort()
    assert 0 < shut < 5
    assert -5 < wide_open < 0
