import json
import math
import pickle
import random
import string
import warnings
from contextlib import suppress
from pathlib import Path
from urllib.parse import quote

import pytest

from linkstudio import (
    FileError,
    LinkStudioError,
    LinkStudioWarning,
    analyze,
    dumps,
    example,
    export,
    load,
    loads,
    read_table,
    simulate,
)
from linkstudio.files.designs import read

SAMPLES = Path(__file__).parent / "samples"


def sample(name):
    return (SAMPLES / name).read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("name", "units", "rpm", "slider", "pens", "left_out"),
    [
        ("slider.linkage2", "in", -12, "B", [(2, 3)], "drawings"),
        ("slider.pmks", "cm", -12, "B", [(0, 4)], ""),
        ("slider.pyslvs", "mm", 10, "P2", [(2, 3)], "storage"),
        ("slider-2023.txt", "m", -12, "B", [(2, 3)], ""),
        ("slider-classic.txt", "mm", -12, "C", [(2, 3)], "target"),
        ("slider-classic.json", "mm", 12, "C", [(2, 3)], "90°"),
        ("slider.json", "mm", -60 / math.tau, "B", [(2, 1.5)], ""),
    ],
)
def test_the_same_slider_crank_comes_from_each_program(name, units, rpm, slider, pens, left_out):
    design, program, notes = read(SAMPLES / name)
    assert (design.units, design.drives[0].speed) == (units, pytest.approx(rpm))
    assert [design.points[pen] for pen in design.traces] == [pytest.approx(at) for at in pens]
    stroke = abs(simulate(design, 360).position(slider) @ [1, 1j])
    assert (stroke.min(), stroke.max()) == pytest.approx((5 - 3, 5 + 3))
    assert program
    assert left_out in "".join(notes)
    assert loads(dumps(design)) == design


def test_what_is_left_out_is_a_warning():
    with pytest.warns(LinkStudioWarning, match="drawings"):
        load(SAMPLES / "slider.linkage2")


def test_masses_and_forces_come_from_pmks_in_si_units():
    design = load(SAMPLES / "slider.pmks")  # centimetres, with grams and kg cm²
    assert (design.masses["rod"].mass, design.masses["rod"].inertia) == pytest.approx((1e-3, 1e-4))
    assert design.gravity == pytest.approx((0, -9.80665))
    push = design.loads["F1"]
    assert (push.link, design.points[push.point], push.follows) == ("rod", (0, 0), False)
    assert push.force == pytest.approx((-(0.5**0.5), -(0.5**0.5)))  # its arrow points inward

    design = load(SAMPLES / "slider-2023.txt")  # metres, and no gravity
    assert design.gravity is None
    assert {link: mass.mass for link, mass in design.masses.items()} == {"OA": 1, "ABT": 2}  # with its block
    assert (*design.masses["ABT"].centre, design.masses["ABT"].inertia) == pytest.approx((0, 2, 1 + 2 * 2**2))
    assert design.loads["F1"].force == pytest.approx((0.5**0.5, 0.5**0.5))

    in_inches = loads(sample("slider-2023.txt").replace("false,m", "true,in").replace("1,1,t,true", "1,1,f,true"))
    assert in_inches.masses["OA"].mass == pytest.approx(0.45359237)
    assert math.hypot(*in_inches.loads["F1"].force) == pytest.approx(4.448222)
    assert in_inches.loads["F1"].follows


def test_an_actuator_pulls_first_through_its_throw():
    design = load(SAMPLES / "ram.linkage2")
    assert design.drives[0].speed == pytest.approx(-2 * 25.4 * 6 / 60)
    assert analyze(design)["input_range"] == pytest.approx([-25.4, 0])


@pytest.mark.filterwarnings("ignore::linkstudio.LinkStudioWarning")
def test_links_expressions_and_old_projects():
    text = sample("slider.pmks").strip()
    assert loads(f"https://example.org/?{quote(text)}") == loads(text)
    assert not loads("M[J[R, P[0, 0], L[ground, a]], J[R, P[1, 0], L[a]]]").drives
    for project in ("{path: {}, mechanism: 'M[J[R, P[1, 2], L[]]]'}", '{"mechanism": "M[J[R, P[1, 2], L[]]]"}'):
        assert loads(project).points == {"P0": (1, 2)}
    assert loads('<?xml version="1.0" encoding="UTF-16"?>' + sample("ram.linkage2")) == load(SAMPLES / "ram.linkage2")
    old = "input: [{base: 0, drive: 1}]\nmechanism:\n- {links: 'ground, a', type: 0, x: 0, y: 0}\n"
    assert loads(old + "- !!python/object/apply:exit {links: a, type: 0, x: 2, y: 0}").points["P1"] == (2, 0)


LAUGHS = "a: &a [x, x]\n" + "".join(
    f"{'a' * n}: &{'a' * n} [*{'a' * (n - 1)}, *{'a' * (n - 1)}]\n" for n in range(2, 60)
)


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (sample("ram.linkage2").replace("</linkage2>", '<ratios><ratio type="gears"/></ratios></linkage2>'), "gears"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><linkage2>&b;</linkage2>', "entities"),
        ("<linkage2>" + "<a>" * 100, "nesting"),
        (sample("slider.linkage2")[:300], "cut short"),
        (sample("slider.pmks")[:90], "cut short"),
        (sample("slider.pmks").strip() + "*000000", "damaged"),
        ("https://example.org/?j=a,0,0", "cut short"),
        ("https://example.org/?data=N4IgLg", "PMKS-Refactor"),
        ("pmks2:0a1b2c3d.e30", "dialect"),
        ("ground,a,R,n/a,0\na,b,R,4,0", "The x of joint 1"),
        ("ground,a,R,0,0\na,b,G,4,0", "holds the axles"),
        ("ground,a,R,0,0\na,b,R,4", "Joint 2 must have"),
        ("ground,a,R,0,0\na,b,R,4,5,1,25", "Decimals need a point"),
        (sample("four-bar.ron")[:90], "cut short"),
        (sample("four-bar.ron").replace("l1: 4.0", "l1: 40"), "cannot be assembled"),
        (sample("four-bar.ron").replace("p1x", "oz"), "spherical"),
        (pickle.dumps({"mechanism": "M[]"}), "pickle.*save it again"),
        ("mechanism: " + "[" * 5000, "nesting"),
        (LAUGHS + "mechanism: [{type: R, links: a, x: *" + "a" * 59 + "}]", "not a number"),
        ("M[J[Q, P[0, 0], L[ground]]]", "must be R, P or RP"),
        ('{"joints": [{"type": "Static"}]}', "old"),
        ("Dear reader,", "nor a design of"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 22 else "",
)
def test_refusals_name_their_cause(tmp_path, content, reason):
    (path := tmp_path / "file").write_bytes(content if isinstance(content, bytes) else content.encode())
    with pytest.raises(FileError, match=reason):
        load(path)


@pytest.mark.parametrize("name", ["version-1.linkstudio", "version-1-spherical.linkstudio"])
def test_a_file_of_each_version_opens_whole(name):
    assert json.loads(dumps(load(SAMPLES / name))) == json.loads(sample(name))


def mutated(data, chance):
    for _ in range(chance.randint(1, 3)):
        start = chance.randrange(len(data))
        end = start + chance.choice([0, 1, 1, 2, 9, 60])
        words = [b"", b"0", b"-1", b"1e999", b"nan", b"null", b"[]", b"{}", b",", b".", b'"', b"\xff", b"\n", b"ground"]
        data = (
            data[:start] + chance.choice([*words, data[start:end] * 2, bytes([chance.randrange(32, 127)])]) + data[end:]
        )
    return data


@pytest.mark.parametrize("name", [*sorted(path.name for path in SAMPLES.iterdir()), "made.dxf", "made.xlsx"])
def test_a_mutated_file_gives_a_result_or_a_named_error(tmp_path, name):
    path, chance = tmp_path / name, random.Random(name)
    if name.startswith("made"):
        export(example("hoeken"), path, **({"steps": 4} if name.endswith("xlsx") else {}))
    data = path.read_bytes() if path.exists() else (SAMPLES / name).read_bytes()
    for _ in range(25 if path.exists() else 300):
        changed = mutated(data, chance)
        if name.endswith("pmks"):  # with a length check that fits, or nothing would get past it
            changed = (
                changed.strip()[:-1]
                + (string.digits + string.ascii_uppercase + string.ascii_lowercase)[
                    (len(changed.strip()) - 1) % 62
                ].encode()
            )
        path.write_bytes(changed)
        with suppress(LinkStudioError), warnings.catch_warnings(action="ignore", category=UserWarning):
            if path.suffix in (".csv", ".svg", ".dxf", ".xlsx"):
                assert read_table(path, "poses" if path.suffix == ".csv" else "points").rows
            else:
                assert len(simulate(load(path), 3)) == 3
