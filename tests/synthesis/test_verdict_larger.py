"""The check on six-bars that no search made, with figures from plain geometry."""

from dataclasses import replace

import numpy as np
import pytest

from linkstudio.analysis.study import study_of
from linkstudio.model.arrange import convert_units, merge, transform
from linkstudio.model.design import Design, Drive, Gear, Slide
from linkstudio.model.edits import renamed
from linkstudio.synthesis.carried import carried_tasks
from linkstudio.synthesis.checked_results import checked
from linkstudio.synthesis.result import Solution
from linkstudio.synthesis.verdict import verdict
from tests.linkages import meet, polar

PIVOT = 60 + 170j
TURN = np.arange(0, 360.1, 0.25)


def joints(turned, slider=False):
    """A Stephenson III. Its second dyad hangs on the coupler's point D; a slider runs up the line x = 200."""
    a = polar(40, 60 + turned)
    b = meet(a, 100, 120, 80, 1)
    d = a + (b - a) * (0.4 + 0.3j)
    f = complex(200, d.imag + np.sqrt(230**2 - (200 - d.real) ** 2)) if slider else meet(d, PIVOT, 110, 100, 1)
    at = {"O": 0j, "A": a, "G": 100 + 0j, "B": b, "D": d, "F": f, "C": d + (f - d) * (0.5 + 0.2j)}
    return at if slider else at | {"E": PIVOT}


def six_bar(turned=0, slider=False):
    links = {"ground": "OG", "crank": "OA", "coupler": "ABD", "rocker": "GB", "rod": "DFC", "output": "F"}
    if not slider:
        links |= {"ground": "OGE", "output": "EF"}
    return Design(
        points={name: (at.real, at.imag) for name, at in joints(turned, slider).items()},
        links={name: tuple(held) for name, held in links.items()},
        slides={"slide": Slide("F", "output", angle=90)} if slider else {},
        drives=(Drive("crank"),),
        traces=("C",),
    )


def track(point, inputs=TURN, slider=False):
    return np.array([joints(each, slider)[point] for each in inputs])


def outputs(inputs, slider=False):
    pin = track("F", inputs, slider)
    return pin.imag if slider else np.degrees(np.unwrap(np.angle(pin - PIVOT)))


def path(inputs=range(0, 360, 30), **keys):
    points = [[at.real, at.imag] for at in track("C", inputs)]
    return {"task": "path", "links": 6, "closed": True, "points": points, **keys}


def function(inputs=TURN[::30], slider=False, bump=0.0, **keys):
    table = np.column_stack([inputs, outputs(inputs, slider)])
    table[3, 1] += bump
    kind = "RRRP" if slider else "4R"
    return {"task": "function", "links": 6, "architecture": kind, "functions": [{"table": table.tolist()}], **keys}


def judged(task, design=None):
    return verdict(study_of(replace(design or six_bar(), task=task)))


def worst_angle(inputs):
    sines = []
    for first, middle, last in ("ABG", "DFE"):
        first, middle, last = (track(name, inputs) for name in (first, middle, last))
        sines.append(abs(np.sin(np.angle((first - middle) / (last - middle)))).min())
    return np.degrees(np.arcsin(min(sines)))


def box(place, half=1):
    return [place.real - half, place.imag - half, place.real + half, place.imag + half]


START = joints(0)
SWEPT = np.concatenate([track(name, TURN[::4]) for name in START])
SIZE = np.hypot(np.ptp(SWEPT.real), np.ptp(SWEPT.imag))
WORST = worst_angle(TURN)


@pytest.mark.parametrize(
    ("key", "kept", "broken"),
    [
        ("links", 6, 4),
        ("max_link_ratio", 3, 2.99),
        ("min_transmission_angle", WORST - 0.02, WORST + 0.02),
        ("link_lengths", [40, 120], [40.1, 120]),
        ("max_size", SIZE + 0.1, SIZE - 0.1),
        ("fixed_pivots", [[60, 170], [0, 0]], [[60, 170.1]]),
        ("regions", [box(PIVOT), box(50, 50)], [box(0), box(100)]),
        ("moving_regions", [box(START["D"]), box(START["F"])], [box(START["D"]), box(START["F"] + 1.1)]),
    ],
)
def test_each_limit_is_judged_at_its_edge(key, kept, broken):
    design = convert_units(six_bar(), "in")
    found = judged(path(**{key: kept}), design)
    assert not found.unmet
    assert not found.misses[0].any()
    assert list(judged(path(**{key: broken}), design).unmet) == [key]


def test_an_open_path_holds_the_angle_over_its_own_stretch():
    found = judged(path([0, 30, 60, 100], closed=False))
    assert found.transmission() == pytest.approx(worst_angle(TURN[:401]), abs=1e-3)
    assert found.transmission() > WORST + 1


def test_a_sliders_dyad_is_measured():
    inputs = TURN[:121]
    rod = track("F", inputs, slider=True) - track("D", inputs, slider=True)
    found = judged(function(inputs[::20], slider=True, min_transmission_angle=89), six_bar(slider=True))
    assert "at F" in found.unmet["min_transmission_angle"]
    assert found.transmission() == pytest.approx(np.degrees(np.arcsin(rod.imag.min() / 230)))


@pytest.mark.parametrize("slider", [False, True])
def test_a_functions_error_counts_from_the_best_start_of_the_output(slider):
    design = convert_units(six_bar(slider=slider), "cm")
    found = judged(function(slider=slider, bump=0.5, full_crank=True), design)
    assert found.fits[0].figures()["max"] == pytest.approx(0.25)
    assert found.fits[0].target.unit == ("mm" if slider else "°")
    assert found.span is None
    assert not found.unmet
    by_rms = judged(function(slider=slider, bump=0.5, method="least-squares"), design)
    assert by_rms.fits[0].error.mean() == pytest.approx(0, abs=1e-9)


def test_caps_and_requirements_are_held():
    task = function(bump=0.5)
    task["functions"][0]["max_error"] = 0.2
    travel = np.diff(outputs([0, 50])).item()
    assert list(judged(task).unmet) == ["max_error"]
    assert not judged(function(requirements=[{"input": 50, "output": travel}])).unmet
    wrong = function(requirements=[{"input": 50, "output": travel + 1, "tolerance": 0.9}])
    assert list(judged(wrong).unmet) == ["requirements"]


def test_a_tables_own_angles_count_from_the_line_to_the_outputs_pivot():
    task = function(offsets=False)
    line = np.angle(PIVOT, deg=True)
    task["functions"][0]["table"] = [[60 + x - line, y - line + 2] for x, y in task["functions"][0]["table"]]
    assert judged(task, six_bar(100)).fits[0].error == pytest.approx(-2)


def test_a_function_is_still_met_when_redrawn_turned_and_renamed():
    solution = checked(Solution(replace(six_bar(), task=function()), {"max": 9.0}, (), {"links": 6}))
    assert solution.error["max"] == pytest.approx(0, abs=1e-9)
    design = study_of(solution.design).redrawn(2.0, {})
    design = transform(design, design.points, factor=1j)
    both, _ = merge(design, design, 500)
    errors = [each.verdict.fits[0].figures()["max"] for each in carried_tasks(study_of(both))]
    assert errors == pytest.approx([0, 0], abs=1e-9)


def test_an_output_may_turn_fully_and_a_missing_dyad_is_no_pass():
    geared = Design(
        points={"O": (0, 0), "A": (10, 0), "G": (60, 0), "B": (70, 0)},
        links={"ground": ("O", "G"), "crank": ("O", "A"), "wheel": ("G", "B")},
        gears={"pair": Gear(("crank", "wheel"), -2)},
        drives=(Drive("crank"),),
    )
    task = {"task": "function", "output": "wheel", "functions": [{"table": [[0, 0], [170, -340], [360, -720]]}]}
    assert judged(task, geared).fits[0].error == pytest.approx(0, abs=1e-9)
    assert "not measured" in judged(task | {"min_transmission_angle": 5}, geared).unmet["min_transmission_angle"]
    assert "none so named" in judged(task | {"output": "lever"}, geared).unmet["task"]


def test_poses_of_a_named_body():
    inputs = [0, 40, 90]
    angles = np.angle(track("F", inputs) - track("D", inputs), deg=True)
    poses = [[at.real, at.imag, angle] for at, angle in zip(track("F", inputs), angles, strict=True)]
    task = {"task": "motion", "poses": poses, "point": "F", "body": "rod"}
    design = renamed(replace(six_bar(), task=task), "link", {"rod": "lid"})
    assert verdict(study_of(design)).summary == "Meets the poses exactly."
    assert "poses" in judged(task | {"body": "output"}).unmet


def test_a_tuned_sketch_keeps_only_the_limits_that_its_task_states():
    far = meet(START["D"], PIVOT, 700, 700, 1)
    design = replace(six_bar(), points={**six_bar().points, "F": (far.real, far.imag)})
    task = {key: value for key, value in path().items() if key != "links"}
    assert "max_link_ratio" in judged(task, design).unmet
    assert not judged(task | {"point": "C"}, design).unmet
    assert "max_link_ratio" in judged(task | {"point": "C", "max_link_ratio": 10}, design).unmet


def test_a_tuned_measure_follows_its_part_through_a_new_name():
    task = {"task": "tune", "goal": {"measure": "swing", "of": "output", "aim": "raise"}}
    design = renamed(replace(six_bar(), task=task), "link", {"output": "arm"})
    assert verdict(study_of(design)).summary.startswith(f"The swing of arm is {np.ptp(outputs(TURN)):.4g}")
