"""Sensitivities against linkages that are rebuilt and moved by the engine; bands and failures against geometry."""

import cmath
import json
import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import least_squares

import linkstudio
from linkstudio import Design, Drive, Measure, Slide, Tolerance, Tolerances, simulate, tolerance
from linkstudio.analysis.measures.metrics import metrics
from linkstudio.analysis.study import study_of
from linkstudio.analysis.tolerance.builds import Share, random_errors
from linkstudio.analysis.tolerance.subjects import subjects
from linkstudio.bundled import RESOURCES
from linkstudio.cli import main
from linkstudio.model import arrange, edits
from linkstudio.model.edits import Part
from linkstudio.model.shapes import dimensions

STEP = 1e-4
LINKS = {"ground": ("O", "G"), "crank": ("O", "A"), "coupler": ("A", "B", "C"), "rocker": ("G", "B")}
POINTS = {"O": (0, 0), "A": (12, 16), "B": (63, 50), "G": (70, 6), "C": (25, 63)}
FOUR_BAR = Design(POINTS, LINKS, drives=(Drive("crank"),), traces=("C",))
TRIAD = Design(
    {"O": (0, 0), "A": (3, 4), "P": (40, 30), "Q": (80, 35), "R": (60, 65), "G": (95, -10), "H": (15, 95)},
    {"ground": ("O", "G", "H"), "crank": ("O", "A"), "a": ("A", "P"), "b": ("G", "Q"), "c": ("H", "R")}
    | {"plate": ("P", "Q", "R")},
    drives=(Drive("crank"),),
)
QUATERNARY = replace(FOUR_BAR, points=POINTS | {"D": (50, 10)}, links=LINKS | {"coupler": ("A", "B", "C", "D")})


def example(name):
    return linkstudio.load(next((RESOURCES / "examples").glob(f"??-{name}.linkstudio")))


def rebuilt(design, key, change):
    """A linkage of pins, drawn again from its lengths with its cranks in their directions."""
    at = dict(design.at)
    name, _, axis = key.partition(".")
    if axis:
        at[name] += change * (1 if axis == "x" else 1j)
    free = [point for point in at if point not in design.links["ground"]]
    pairs = [pair for link in design.links if link != "ground" for pair in dimensions(design, link)]
    wanted = [design.distance(*pair) + change * (",".join(sorted(pair)) == key) for pair in pairs]
    cranks = [design.links[drive.link][:2] for drive in design.drives]

    def misses(values):
        at.update(zip(free, values.view(complex), strict=True))
        turns = [cmath.phase((at[q] - at[p]) / (design.at[q] - design.at[p])) for p, q in cranks]
        return [abs(at[p] - at[q]) - length for (p, q), length in zip(pairs, wanted, strict=True)] + turns

    misses(least_squares(misses, np.array([at[point] for point in free]).view(float), method="lm", xtol=1e-15).x)
    return replace(design, points={point: (z.real, z.imag) for point, z in at.items()})


def slope(read, make):
    return (read(make(STEP)) - read(make(-STEP))) / (2 * STEP)


@pytest.mark.parametrize(
    ("design", "point"), [(QUATERNARY, "D"), (TRIAD, "R"), (example("jansen"), "F")], ids=["four", "triad", "jansen"]
)
def test_each_dimension_moves_a_point_as_in_a_rebuilt_linkage(design, point):
    inputs = [0, 25, -10]
    found = tolerance(design, point, at=inputs).sensitivity
    assert len(found) == 2 * len(design.points) - 1
    for key in list(found)[:: 3 if design is TRIAD else 1]:
        expected = slope(lambda d: simulate(d, at=inputs).position(point), lambda h, key=key: rebuilt(design, key, h))
        assert found[key] == pytest.approx(expected, abs=2e-5), key


def test_numbers_of_the_whole_motion_change_as_in_a_rebuilt_linkage():
    measures = {"gap": Measure("distance", ("O", "C")), "flat": Measure("straightness", ("C",))}
    design = replace(FOUR_BAR, measures=measures)
    longer, shorter = (metrics(study_of(rebuilt(design, "A,B", h))) for h in (0.01, -0.01))
    offered = subjects(study_of(design))
    expected = {f"{each.kind} of {each.of}": (longer[each] - shorter[each]) / 0.02 for each in longer}
    assert expected.keys() - offered.keys() == {"least of flat", "greatest of flat", "worst transmission angle of "}
    for title in expected.keys() & offered.keys():
        found = tolerance(design, measure=title).sensitivity["A,B"][0]
        assert found == pytest.approx(expected[title], rel=2e-2 if "stride" in title else 5e-3, abs=1e-4), title


def test_a_point_in_line_has_a_length_and_an_offset():
    design = replace(FOUR_BAR, points=POINTS | {"C": (114, 84)})
    found = tolerance(design, "C", at=[70])
    motion = simulate(design, at=[70])
    x, y = (motion.position("B") - motion.position("A"))[0] / design.distance("A", "B")
    assert found.sensitivity["A,C"][0] == pytest.approx([x, y])
    assert found.sensitivity["A,C.across"][0] == pytest.approx([-y, x])
    assert "B,C" not in found.sensitivity
    assert any("in line" in note for note in found.notes)


def test_a_slider_crank_follows_its_formula():
    design = Design(
        {"O": (0, 0), "A": (20, 0), "B": (80, 11)},
        {"ground": ("O",), "crank": ("O", "A"), "rod": ("A", "B"), "block": ("B",)},
        {"bore": Slide("B", "block")},
        (Drive("crank"),),
    )

    def travel(crank=20, rod=61, offset=0, tilt=0):
        pin = (crank * cmath.exp(1j) - (80 + 11j)) * cmath.exp(-1j * math.radians(tilt))
        return pin.real + math.sqrt(rod**2 - (pin.imag - offset) ** 2)

    found = tolerance(design, measure="bore travel", at=[math.degrees(1)]).sensitivity
    assert found["A,O"][0] == pytest.approx(slope(float, lambda h: travel(crank=20 + h)))
    assert found["A,B"][0] == pytest.approx(slope(float, lambda h: travel(rod=61 + h)))
    assert found["bore.offset"][0] == pytest.approx(slope(float, lambda h: travel(offset=h)))
    assert found["bore.angle"][0] == pytest.approx(slope(float, lambda h: travel(tilt=h)))


def test_a_cylinder_keeps_its_travel():
    design = Design(
        {"O": (0, 0), "G": (40, 0), "P": (0, 30)},
        {"ground": ("O", "G"), "boom": ("O", "P"), "barrel": ("G",), "rod": ("P",)},
        {"ram": Slide("P", "rod", "barrel", math.degrees(math.atan2(30, -40)))},
        (Drive(slide="ram"),),
    )
    found = tolerance(design, measure="boom angle", at=[7, 30]).sensitivity["O,P"]
    expected = slope(lambda boom: math.degrees(math.acos((boom**2 + 40**2 - 57**2) / (80 * boom))), lambda h: 30 + h)
    assert found[0] == pytest.approx(expected)
    assert np.isnan(found[1])


@pytest.mark.parametrize("kind", ["circle", "spline", "face"])
def test_an_eccentric_cam(kind):
    """A disc of radius 40, whose centre is 10 from the axle."""
    through = [(10 + 40 * math.cos(t), 40 * math.sin(t)) for t in np.linspace(0, math.tau, 180, endpoint=False)]
    shape = {"centre": (10, 0)} if kind == "circle" else {"through": through, "closed": True}
    cam = Slide("R", "follower", "cam", turns=True, face=90 if kind == "face" else None, **shape)
    links = {"ground": ("O",), "cam": ("O",), "follower": ("R",)}
    design = Design({"O": (0, 0), "R": (50, 0)}, links, {"lobe": cam, "stem": Slide("R", "follower")}, (Drive("cam"),))

    def lift(radius, turn):
        centre = 10 * cmath.exp(1j * math.radians(turn))
        return centre.real + (radius if kind == "face" else math.sqrt(radius**2 - centre.imag**2))

    found = tolerance(design, measure="stem travel", at=[50], builds=4)
    assert found.sensitivity["lobe.offset"][0] == pytest.approx(slope(float, lambda h: lift(40 + h, 50)), rel=1e-4)
    assert found.sensitivity["lobe.angle"][0] == pytest.approx(slope(float, lambda h: lift(40, 50 + h)), rel=1e-4)
    assert found.builds.failing.failed == 0
    assert not found.warnings
    stroke = tolerance(replace(design, tolerances=Tolerances(0.1)), measure="stroke of stem", steps=90)
    assert stroke.worst_case[0] == pytest.approx(0.2, rel=1e-3)  # the profile too high at one end, too low at the other


def test_gears_roll_when_an_axle_moves_round():
    links = {"ground": ("O", "G"), "a": ("O",), "b": ("G", "T")}
    gears = {"pair": linkstudio.Gear(("a", "b"), -0.5)}
    design = Design({"O": (0, 0), "G": (60, 0), "T": (60, 20)}, links, drives=(Drive("a"),), gears=gears)
    found = tolerance(design, measure="b angle", at=[30]).sensitivity
    assert found["G.y"][0] == pytest.approx(math.degrees(1 / 40))  # its centre rolls on a pitch radius of 40
    assert found["G.x"][0] == pytest.approx(0, abs=1e-7)
    assert found["pair.phase"][0] == pytest.approx(1)


def test_several_drives_each_keep_their_travel():
    design = Design(
        {"O": (0, 0), "A": (0, 20), "P": (30, 60), "B": (60, 25), "G": (55, 0)},
        {"ground": ("O", "G"), "left": ("O", "A"), "a": ("A", "P"), "b": ("B", "P"), "right": ("G", "B")},
        drives=(Drive("left"), Drive("right")),
    )
    at = [[20, -35]]
    expected = slope(lambda d: simulate(d, at=at).position("P"), lambda h: rebuilt(design, "B,G", h))
    assert tolerance(design, "P", at=at).sensitivity["B,G"] == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize(("factor", "shift"), [(1e-4, 0), (1e4, 0), (1, 1e5)])
def test_size_and_place_do_not_matter(factor, shift):
    moved = arrange.transform(FOUR_BAR, POINTS, factor=factor, shift=shift)
    found, expected = (tolerance(each, "C", at=[100]).sensitivity for each in (moved, FOUR_BAR))
    for key in expected:
        assert found[key] == pytest.approx(expected[key], abs=1e-5)


def test_the_bands_of_a_crank_pin():
    design = replace(FOUR_BAR, tolerances=Tolerances(0.1, 0, 0.04, (Tolerance("length", ("O", "A"), 0.3),)))
    found = tolerance(design, measure="A x", at=[0])
    assert found.worst_case[0] == pytest.approx(0.3 * 0.6 + 0.1 + 0.02)
    assert found.statistical[0] == pytest.approx(math.sqrt(0.18**2 + 0.1**2 + 9 * 0.02**2 / 2))
    assert [each.feature.key for each in found.ranking[:3]] == ["A,O", "O.x", "O.clearance"]


def test_builds_fail_to_turn_just_when_they_break_grashofs_rule():
    """Crank 20 and ground 60, with 80.1 of coupler and rocker."""
    along = (50**2 - 30.1**2 + 40**2) / 80
    points = {"O": (0, 0), "A": (20, 0), "G": (60, 0), "B": (20 + along, math.sqrt(50**2 - along**2))}
    design = Design(points, LINKS | {"coupler": ("A", "B")}, drives=(Drive("crank"),), tolerances=Tolerances(0.2))
    found = tolerance(design, "B", builds=200, seed=3)
    errors = random_errors(found.variation.limits, 200, np.random.default_rng(3))
    off = {feature.key: column for feature, column in zip(found.variation.blueprint.dimensions, errors.T, strict=True)}
    ground = np.hypot(60 + off["G.x"] - off["O.x"], off["G.y"] - off["O.y"])
    failing = (ground + 20 + off["A,O"] > 80.1 + off["A,B"] + off["B,G"]).sum()
    assert 20 < failing == found.builds.turn.failed
    assert found.builds.assemble.failed == 0
    assert found.doubtful[180] and not found.doubtful[0]


def test_wilsons_interval():
    assert Share(81, 263).interval == pytest.approx((0.2553, 0.3662), abs=1e-4)  # Newcombe (1998)
    assert Share(0, 20).interval == pytest.approx((0, 0.1611), abs=1e-4)


def test_a_redundant_link_binds_unless_the_pins_have_play():
    points = {"O": (0, 0), "G": (60, 0), "H": (30, -30), "A": (12, 16), "B": (72, 16), "C": (42, -14)}
    design = Design(points, LINKS | {"ground": ("O", "G", "H"), "third": ("H", "C")}, drives=(Drive("crank"),))
    tight = tolerance(replace(design, tolerances=Tolerances(0.05)), "C", at=[10], builds=10)
    assert np.isnan(tight.sensitivity["C,H"]).all()
    assert "would bind" in tight.warnings[0]
    assert tight.builds.failing.failed == 10
    assert tolerance(replace(design, tolerances=Tolerances(0.05, 0, 0.2)), "C", builds=10).builds.failing.failed == 0


def test_singular_poses_and_loose_links_have_no_number():
    rocking = example("triple-rocker")
    end = study_of(rocking).mechanism.input_range[1]
    found = tolerance(rocking, "C", at=[0, end, end + 1])
    assert np.isfinite(found.worst_case).tolist() == [True, False, False]
    assert "dead point" in found.warnings[0]
    assert np.isfinite(tolerance(example("assur"), steps=20).worst_case).all()
    loose = replace(FOUR_BAR, points=POINTS | {"D": (0, 80)}, links=LINKS | {"flap": ("C", "D")})
    assert np.isnan(tolerance(loose, "D", at=[0]).worst_case).all()
    assert tolerance(loose, "C", at=[0]).worst_case == pytest.approx(tolerance(FOUR_BAR, "C", at=[0]).worst_case)


def test_tolerances_are_carried_through_edits_and_files():
    design = replace(FOUR_BAR, tolerances=Tolerances(0.1, 0.2, 0.03, (Tolerance("length", ("A", "C"), 0.02),)))
    assert linkstudio.loads(linkstudio.dumps(design)) == design
    assert json.loads(linkstudio.dumps(design))["version"] == 2
    renamed = edits.rename(design, Part("point", "A"), "Z")
    assert renamed.tolerances.dimensions == (Tolerance("length", ("C", "Z"), 0.02),)
    assert edits.delete(design, [Part("point", "C")]).tolerances == Tolerances(0.1, 0.2, 0.03)
    in_cm = arrange.convert_units(design, "cm")
    assert in_cm.tolerances.angle == 0.2
    assert 10 * tolerance(in_cm, at=[9]).worst_case == pytest.approx(tolerance(design, at=[9]).worst_case)
    both, added = arrange.merge(replace(FOUR_BAR, tolerances=Tolerances(0.5)), design, 200)
    copy = tolerance(both, added[4].name, at=[9])
    assert copy.worst_case == pytest.approx(tolerance(design, at=[9]).worst_case)
    assert not copy.sensitivity["A,B"].any()


def test_the_command(tmp_path, capsys):
    path = str(tmp_path / "crank.linkstudio")
    linkstudio.save(FOUR_BAR, path)
    words = ["tolerance", path, "--measure", "swing of rocker", "--length", "0", "--set", "O,A=0.2", "--builds", "20"]
    assert main([*words, "--json"]) == 0
    report = json.loads(capsys.readouterr().out)
    assert report["worst_case"][0] == pytest.approx(0.2 * report["sensitivity"]["A,O"][0])
    assert report["builds"]["fail"]["count"] == 0
    for wrong, cause in ((["--set", "O,B=1"], "no dimension"), (["--length=-1"], "0 or more"), (["--at=1"], "whole")):
        assert main([*words, *wrong]) == 2
        assert cause in capsys.readouterr().err


def test_a_range_of_the_input(tmp_path, capsys):
    """A x = O x + r cos θ, with r = 20: from 60° to 90° it moves by r / 2, and r counts by half at most."""
    design = replace(FOUR_BAR, tolerances=Tolerances(0.1))
    found = tolerance(design, measure="A x", input_range=(60, 90))
    assert (found.stretch.moves.exact, found.stretch.moves.worst_case) == pytest.approx((10, 10.05))
    for wrong, cause in (((0, 400), "more than a turn"), ((0, math.nan), "finite"), ((1, 2, 3), "two numbers")):
        with pytest.raises(linkstudio.DesignError, match=cause):
            tolerance(design, input_range=wrong)

    path = str(tmp_path / "crank.linkstudio")
    linkstudio.save(design, path)
    words = ["tolerance", path, "--measure", "A x", "--range", "60,90", "--builds", "5"]
    assert main([*words, "--json"]) == 0
    report = json.loads(capsys.readouterr().out)
    assert (report["range"]["worst_case"], report["range"]["moves"]["exact"]) == pytest.approx((0.15, 10))
    assert {each["dimension"]: each["sensitivity"] for each in report["ranking"]}["A,O"] == pytest.approx(0.5)
    assert main(words) == 0
    assert "moves by 10 mm if exact" in capsys.readouterr().out
    assert main([*words, "--at=1"]) == 2
    assert "not both" in capsys.readouterr().err
