"""Gears, chains and curved slots of other programs must come back moving as their geometry says."""

import base64
import json
from pathlib import Path

import numpy as np
import pytest

from linkstudio import FileError, LinkStudioError, analyze, simulate
from linkstudio.files.designs import read_text
from tests.files.test_imported_motion import DRIVEN, GROUNDED, pmks
from tests.linkages import path

SAMPLES = Path(__file__).parent / "samples"
LINKAGE = (SAMPLES / "gears.linkage2").read_text()
DOT = 25.4 / 96
INPUTS = np.array([0, 50, 200, 700])
TURN = np.radians(INPUTS)


def moved(text, point):
    return path(simulate(read_text(text).design, at=INPUTS), point)


def test_linkage_gears_turn_against_each_other_and_a_chain_with_it():
    reading = read_text(LINKAGE)
    assert not reading.notes
    assert moved(LINKAGE, "P") / DOT == pytest.approx(288 + 48 * np.exp(-0.5j * TURN))
    assert moved(LINKAGE, "Q") / DOT == pytest.approx(-288j + 48 * np.exp(0.5j * TURN))
    assert reading.design.gears["belt1"].belt == pytest.approx(48 * DOT)


@pytest.mark.parametrize("is_mirrored", [False, True])
def test_a_curved_slot_of_linkage_has_its_centre_and_its_ends(is_mirrored):
    text = LINKAGE.replace('"300"', '"-300"').replace('y="60"', 'y="-60"') if is_mirrored else LINKAGE
    assert abs(moved(text, "S") / DOT - complex(576, -300 if is_mirrored else 300)) == pytest.approx(300)
    assert read_text(text).design.slides["slot1"].arc == pytest.approx(np.degrees(np.arcsin([-0.6, 0.6])))


def test_a_pin_that_is_off_its_arc_is_seated_with_a_note():
    (note,) = read_text(LINKAGE.replace('x="576" y="0"', 'x="576" y="-9.6"')).notes
    assert "S is 2.5" in note
    (note,) = read_text(LINKAGE.replace('x="576" y="0"', 'x="816" y="120"')).notes
    assert "beyond an end" in note


def test_two_pins_in_one_arc_turn_their_link_about_its_centre():
    slider = 'slider="true" slideradius="300"><slidelimit id="6"/><slidelimit id="7"/></connector>'
    pin = f'<connector id="8" x="660" y="12" name="T" {slider}'
    second = pin + '<Link id="5"><connector id="5"/><connector id="8"/></Link>'
    text = LINKAGE.replace("<ratios>", second + "<ratios>")
    assert moved(text, "T") / DOT - (576 + 300j) == pytest.approx(
        (moved(LINKAGE, "S") / DOT - (576 + 300j)) * (84 - 288j) / -300j
    )


def test_a_gear_that_is_fastened_to_its_anchor_is_a_fixed_sun():
    text = """<linkage2>
      <connector id="0" anchor="true" input="true" rpm="-5" x="0" y="0"/>
      <connector id="1" x="96" y="0"/><connector id="2" x="120" y="0" name="P" fastenlink="2"/>
      <Link id="0"><connector id="0"/><connector id="1"/></Link>
      <Link id="1" gear="true" fastenconnector="0"><connector id="0"/></Link>
      <Link id="2" gear="true"><connector id="1"/></Link>
      <ratios><ratio type="gears"><link id="1" size="3"/><link id="2" size="1"/></ratio></ratios></linkage2>"""
    assert moved(text, "P") / DOT == pytest.approx(96 * np.exp(1j * TURN) + 24 * np.exp(4j * TURN))
    free = read_text(text.replace(' fastenconnector="0"', "").replace('x="96"', 'anchor="true" x="96"'))
    assert len(free.design.drives) == 1


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('size="2"', 'size="0"', "greater than zero"),
        ('<link id="1" size', '<link id="77" size', "two gears"),
        ('type="chain"', 'type="rope"', "rope"),
        ('id="1" anchor="true"', 'id="1"', "holds both their axles"),
    ],
)
def test_gears_that_cannot_work_are_refused(old, new, words):
    with pytest.raises(FileError, match=words):
        read_text(LINKAGE.replace(old, new))


def test_classic_teeth_give_a_ratio_by_their_place_and_rounding_is_noted():
    text = (SAMPLES / "gears-classic.txt").read_text()
    assert "1:2 within the file's rounding" in read_text(text).notes[0]
    assert moved(text, "D") == pytest.approx(10 + 2 * np.exp(-0.5j * TURN))
    assert moved(text, "C") == pytest.approx(14 - 2j - TURN)


def test_classic_teeth_beyond_both_axles_are_a_ring():
    text = "ground,arm,R,0,0|arm,planet,R,3,0|planet,ground,G,4,0|planet,R,4,0"
    assert moved(text, "C") == pytest.approx(3 * np.exp(1j * TURN) + np.exp(-3j * TURN))
    assert not read_text(text).notes


def test_a_classic_rack_with_no_guide_is_kept_on_its_pinion():
    design = read_text("ground,crank,R,0,0|crank,bar,R,0,2|ground,pinion,R,10,1|bar,pinion,G,10,2,0").design
    motion = simulate(design, at=[0, 90, 270])
    pin = path(motion, "B")
    reach = np.sqrt(abs(10 + 1j - pin) ** 2 - 1)  # along the tangent to the pitch circle
    assert np.radians(motion.turn("pinion") - motion.turn("bar")) == pytest.approx(reach - 10)


def geared_pmks(kind="external"):
    gears = [
        {"id": "g1", "hostLinkId": "AB", "centerJointId": "A", "teeth": 20},
        {"id": "g2", "hostLinkId": "CD", "centerJointId": "C", "teeth": 40},
    ]
    places = {"A": 0j, "B": 1 + 0j, "C": 10 / 3 + 0j, "D": 10 / 3 + 2j}
    entry = {
        "gears": gears,
        "meshes": [{"id": "m", "gearAId": "g1", "gearBId": "g2", "kind": kind}],
        "points": [[key, at.real, at.imag] for key, at in places.items()],
    }
    tail = ".G1~" + base64.urlsafe_b64encode(json.dumps(entry).encode()).decode().rstrip("=")
    return pmks(places, {"A": GROUNDED | DRIVEN, "C": GROUNDED}, ["YRAB", "YRCD"], tail=tail)


def test_gears_of_pmks_plus_keep_their_teeth_and_exact_places():
    text = geared_pmks()
    assert moved(text, "D") == pytest.approx(10 / 3 + 2j * np.exp(-0.5j * TURN), abs=1e-12)
    design = read_text(text).design
    assert (design.gears["gears1"].teeth, analyze(design)["turns"]) == ((20, 40), 2)
    with pytest.raises(LinkStudioError, match="bevel"):
        read_text(geared_pmks("bevel"))
