"""Files are written here from known geometry, and must come back moving as that geometry does."""

import cmath
import math
import random
import string

import numpy as np
import pytest

from linkstudio import FileError, analyze, simulate
from linkstudio.fabrication.parts import Kit
from linkstudio.fabrication.sizes import PartSizes
from linkstudio.files.designs import read_text
from linkstudio.kinematics.machines import Machines

DIGITS = string.digits + string.ascii_uppercase + string.ascii_lowercase + "_-"
PRISMATIC, DRIVEN, GROUNDED, WELDED, SEALED = 1, 2, 4, 8, 32
CRANK_ROCKER = {"A": 0j, "B": 1j, "C": 4 + 4j, "D": 4 + 0j}


def track(design, point):
    return simulate(design, 60).position(point) @ [1, 1j]


def thousandths(value):
    size = round(abs(value) * 1000)
    digits = "".join(DIGITS[size // 64**place % 64] for place in (3, 2, 1, 0)).lstrip("0")
    return f"0{digits}" if value < 0 else digits or "0"


def pmks(places, flags, links, slots=None, scales="Fe", tail=""):
    """`links` are a rank, a type, and then their joints' letters."""
    joints = [
        f"{DIGITS[flags.get(key, 0)]}{key},{key},{thousandths(at.real)},{thousandths(at.imag)},0"
        + (slots or {}).get(key, "")
        for key, at in places.items()
    ]
    records = [f"{link},{link[2:]},0,0,0,0,ffffff,{','.join(link[2:])},," for link in links]
    body = f"0.{scales}.A,0.1000.{'.'.join(joints)}..{'.'.join(records)}...N_{tail}"
    return body + DIGITS[len(body) % 62]


def pmks_four_bar(places, links=("YRAB", "YRBC", "YRCD"), tail=""):
    return pmks(places, {"A": GROUNDED | DRIVEN, "D": GROUNDED}, links, tail=tail)


def classic_four_bar(places):
    pairs = ["ground,a", "a,b", "b,c", "c,ground"]
    return "\n".join(f"{pair},R,{at.real:.3f},{at.imag:.3f}" for pair, at in zip(pairs, places.values(), strict=True))


def pyslvs_four_bar(places):
    pairs = ["ground,a", "a,b", "b,c", "c,ground"]
    joints = [f"J[R,P[{z.real:.4f},{z.imag:.4f}],L[{pair}]]" for pair, z in zip(pairs, places.values(), strict=True)]
    return f"mechanism: M[{','.join(joints)}]\ninput: [[0, 1]]\n"


def linkage_four_bar(ids="012", layer=16, name="rod", more="", motor=""):
    return f"""<linkage2>
    <connector id="0" layer="{layer}" x="0" y="0" anchor="true" input="true" rpm="5" {motor}/>
    <connector id="1" layer="{layer}" x="0" y="96"/><connector id="2" layer="{layer}" x="384" y="384"/>
    <connector id="3" layer="{layer}" x="384" y="0" anchor="true"/>
    <Link id="{ids[0]}" layer="{layer}"><connector id="0"/><connector id="1"/></Link>
    <Link id="{ids[1]}" name="{name}" layer="{layer}"><connector id="1"/><connector id="2"/></Link>
    <Link id="{ids[2]}" layer="{layer}"><connector id="2"/><connector id="3"/></Link>{more}</linkage2>"""


@pytest.mark.parametrize("rank", "YAMG0123")
def test_a_whole_link_of_any_rank_counts_and_parts_of_welds_do_not(rank):
    parts = [f"{part}RAC" for part in "Namg4567"]
    design = read_text(pmks_four_bar(CRANK_ROCKER, [f"{rank}RAB", "YRBC", "YRCD", *parts])).design
    assert sorted(design.links) == ["AB", "BC", "CD", "ground"]


def test_a_link_of_an_unknown_rank_is_refused():
    with pytest.raises(FileError, match="does not know"):
        read_text(pmks_four_bar(CRANK_ROCKER, ["ZRAB"]))


def test_exact_values_replace_the_rounded_ones():
    tail = ".JA,PJB~0~1.25e-7,PJB~1~1.0004321,PLAB~0~0.12345,PI~0~10.5"
    design = read_text(pmks_four_bar(CRANK_ROCKER, tail=tail)).design
    assert design.points["B"] == (1.25e-7, 1.0004321)
    assert design.drives[0].speed == 10.5


def boom(slot=",GN,G,N", scales="Fe", driven="S"):
    """A barrel 3 long, with the pin 2 along it."""
    places = {"O": -1 + 0j, "C": 4j, "G": 3 + 0j, "N": 1.2 + 2.4j, "P": 1.8 + 1.6j, "S": 1.8 + 1.6j}
    flags = {"O": GROUNDED, "G": GROUNDED, "P": WELDED, "S": PRISMATIC | SEALED}
    flags[driven] |= DRIVEN
    return read_text(pmks(places, flags, ["YROC", "YRGN", "YRPC", "YPPS"], {"S": slot}, scales))


@pytest.mark.parametrize(("slot", "scales"), [(",GN,G,N", "Fe"), (",GN,N,G", "Fe"), (",GN,G,N", "VG,Fe,Fe")])
def test_a_cylinder_has_the_stroke_of_its_piston(slot, scales):
    design = boom(slot, scales).design
    low, high = design.drives[0].limits
    outwards = 1 if slot.endswith("N") else -1
    assert sorted([2 + outwards * low, 2 + outwards * high]) == pytest.approx([0.21 + 0.576, 3 + 0.576])


def test_a_stop_that_the_motion_passes_is_noted():
    assert "past the end" in "".join(boom(driven="O").notes)
    assert not boom().notes


@pytest.mark.parametrize("write", [pmks_four_bar, classic_four_bar, pyslvs_four_bar])
def test_a_rounded_parallelogram_stays_one_and_a_true_near_miss_is_kept(write):
    chance = random.Random(1)
    for _ in range(8):
        origin = complex(chance.uniform(-9, 9), chance.uniform(-9, 9))
        ground = cmath.rect(chance.uniform(3, 6), chance.uniform(0, 6))
        crank = ground * cmath.rect(chance.uniform(0.2, 0.7), chance.uniform(0.4, 2.7))
        places = {"A": origin, "B": origin + crank, "C": origin + crank + ground, "D": origin + ground}
        design = read_text(write(places)).design
        _, tip, wrist, _ = design.points
        assert track(design, wrist) - track(design, tip) == pytest.approx(ground, abs=5e-3)
        assert analyze(design)["input_range"] is None
        places["C"] += 0.03j * ground / abs(ground)
        assert not read_text(write(places)).notes


def test_a_rounded_inversor_draws_an_upright_line_and_says_that_it_was_mended():
    inner = 3 + cmath.rect(3, 0.7)
    outer = inner * (7**2 - 3**2) / abs(inner) ** 2
    aside = 1j * inner / abs(inner) * math.sqrt(3**2 - abs(outer - inner) ** 2 / 4)
    middle = (inner + outer) / 2
    places = {"O": 0j, "C": 3 + 0j, "P": inner, "A": middle + aside, "B": middle - aside, "Q": outer}
    links = [f"YR{pair}" for pair in ("CP", "OA", "OB", "AP", "BP", "AQ", "BQ")]
    design, _, notes = read_text(pmks(places, {"O": GROUNDED, "C": GROUNDED | DRIVEN}, links))
    assert np.ptp(track(design, "Q").real) < 1e-6
    assert "rounding" in notes[0]


@pytest.mark.parametrize("changes", [{"ids": "000"}, {"ids": "101"}, {"layer": 0}])
def test_linkage_keeps_every_link(changes):
    assert read_text(linkage_four_bar(**changes)) == read_text(linkage_four_bar())


@pytest.mark.parametrize("name", ["Arm & bucket", "a<b>c", '6" arm', 'the "rod"', "R&D;", "x=1 & y=2"])
def test_linkage_names_are_read_as_typed(name):
    assert name in read_text(linkage_four_bar(name=name)).design.links


@pytest.mark.parametrize("key", ["fasten", "fastenlink"])
def test_a_fastened_link_and_pen_ride_on_their_carrier(key):
    more = f"""<connector id="4" x="9" y="300"/><connector id="5" layer="1" draw="true" x="50" y="50" {key}="1"/>
    <Link id="3" {key}="1"><connector id="1"/><connector id="4"/></Link>"""
    assert set(read_text(linkage_four_bar(more=more)).design.links["rod"]) == set("BCEF")


def test_an_input_worked_by_hand_stands_still():
    design, _, notes = read_text(linkage_four_bar(motor='alwaysmanual="true"'))
    assert design.drives[0].speed == 0
    assert "by hand" in notes[0]


@pytest.mark.parametrize("gap", [0, 1e-5, 4e-4, 1e-2])
def test_anchors_at_nearly_one_place_share_a_hole(gap):
    more = f"""<connector id="4" x="{gap}" y="0" anchor="true"/><connector id="5" x="-200" y="0"/>
    <Link id="3"><connector id="4"/><connector id="5"/></Link>"""
    parts = Kit(Machines(read_text(linkage_four_bar(more=more)).design), PartSizes()).parts
    assert [len(part.cuts) for part in parts if part.name == "ground"] == [2]


@pytest.mark.parametrize(("picture", "is_noted"), [("''", False), ("null", False), ("photo.png", True)])
def test_only_a_background_with_a_picture_is_left_out(picture, is_noted):
    project = pyslvs_four_bar(CRANK_ROCKER) + f"background: {{background: {picture}, background_scale: 1}}"
    assert bool(read_text(project).notes) == is_noted


@pytest.mark.parametrize(
    "text",
    [
        "0 A r 0 0\r\n\r\na B r 0 1\r\nb c r 4 4\r\nc GND r 4 0\r\n",
        '# By hand\nsep=;\n"ground";"a";"R";"0";"0"\n"a";"b";"R";"0";"1"\nb;c;R;4;4\nc;ground;R;4;0',
        "ground\ta\tR\t0\t0\na\tb\tR\t0\t1\nb\tc\tR\t4\t4\nc\tground\tR\t4\t0",
        '"ground,a",R,0,0,,\n"a,b",R,0,1,0,False,False\n"b,c",R,4,4e0\n"c,ground",R,4,0',
        "http://example.org/pmks.html?set=f5&mech=ground%20a%20R%200%200%7Ca,b,R,0,1|b,c,R,4,4|c,ground,R,4,0|&x=1",
    ],
)
def test_classic_rows_in_any_dress(text):
    assert read_text(text) == read_text(classic_four_bar(CRANK_ROCKER))


def test_a_classic_scotch_yoke_moves_as_a_cosine():
    design = read_text("yoke,ground,P,5,0,0|ground,crank,R,0,0,ffft|yoke,crank,RP,2,0,90").design
    assert track(design, "A") == pytest.approx(3 + track(design, "C").real)
    assert np.ptp(track(design, "A").real) == pytest.approx(4)


def test_the_oldest_pmks_plus_link():
    joints = "A,0,0,AB,R,t,0,0.1,t,\nB,0,1,AB|BC,R,f,0,0.1,f,\nC,4,4,BC|CD,R,f,0,0.1,f,\nD,4,0,CD,R,t,0,0.1,f,\n"
    links = "".join(f"{a}{b},1,1,0,0,{a}|{b},,l,0,0,0,0,0,0,0,0\n" for a, b in ("AB", "BC", "CD"))
    text = f"j={joints}&l={links}&f=&pp=&tp=&s=10,false,false,cm"
    old, new = (read_text(each).design for each in (text, pmks_four_bar(CRANK_ROCKER)))
    assert (old.points, old.links, old.drives, old.units) == (new.points, new.links, new.drives, new.units)
    assert [mass.mass for mass in old.masses.values()] == [0.001] * 3
    assert "Left out: the friction at A, B, C and D." in read_text(text).notes
    assert not any("friction" in note for note in read_text(text.replace(",0.1,", ",0,")).notes)


def test_four_bar_rs_has_its_lengths_circuit_and_branch():
    chance = random.Random(2)
    for _ in range(150):
        ground, crank, coupler, rocker = lengths = [chance.randint(1, 7) for _ in range(4)]
        if 2 * max(lengths) >= sum(lengths):
            continue
        circuit, branch = chance.choice("12"), chance.choice("12")
        fields = f"l1: {ground}, l2: {crank}, l3: {coupler}, l4: {rocker}, l5: 2, g: 1, stat: c{circuit}b{branch}"
        design = read_text(f"FourBar(p1x: 3, p1y: -1, a: 2, /* l1: 0 */ {fields})").design
        pivot, far, tip, wrist, pen = ((at - (3 - 1j)) / cmath.rect(1, 2) for at in design.at.values())
        assert [pivot, far, abs(tip), abs(wrist - tip), abs(wrist - far)] == pytest.approx([0, *lengths])
        assert (pen - tip) / (wrist - tip) == pytest.approx(cmath.rect(2 / coupler, 1))
        reaches = [ground + crank <= coupler + rocker, abs(ground - crank) >= abs(coupler - rocker)]
        if (ground, crank) == (coupler, rocker):
            assert wrist - tip == pytest.approx(ground)
        else:
            assert (((wrist - tip) / (far - tip)).imag > 0) == ((circuit if all(reaches) else branch) == "1")
        if not any(reaches):
            assert (tip.imag > 0) == (circuit == "1")
