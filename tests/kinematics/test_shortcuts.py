"""What is solved many at once must be what is solved one by one."""

import numpy as np
import pytest

from linkstudio import Drive, Step, simulate
from linkstudio.kinematics import core, tracks
from linkstudio.kinematics.continuation import first_knot
from linkstudio.kinematics.loops import Loops
from linkstudio.kinematics.machines import Machines
from linkstudio.kinematics.survey import survey
from tests.geared import eccentric, on_a_rocker
from tests.linkages import BUTTERFLY, FOUR_BAR, TRIAD, assur, build, four_bar, meet, path, polar, scattered, stephenson


def on_a_grid(seed):
    cells = np.random.default_rng(seed).choice(25, 7, replace=False)
    return build({point: complex(cell % 5, cell // 5) for point, cell in zip("OABCDEF", cells, strict=True)}, TRIAD)


def surveyed(design):
    plan = Machines(design).first.plan
    loops = Loops(plan.skeleton, plan.inputs)
    return survey(loops, first_knot(loops), 150, 1000)


CORES = [stephenson(), assur(), scattered(BUTTERFLY, 0), on_a_rocker(), eccentric(roller=5)]


@pytest.mark.parametrize("design", [*CORES, *(scattered(TRIAD, n) for n in range(6)), *map(on_a_grid, range(6))])
def test_a_surveyed_core_moves_as_one_that_is_followed_step_by_step(design, monkeypatch):
    quick = simulate(design, 40)
    monkeypatch.setattr(core, "survey", lambda *_: None)
    careful = simulate(design, 40)
    for point in design.points:
        assert path(quick, point) == pytest.approx(path(careful, point), abs=1e-7 * design.size)


@pytest.mark.parametrize("design", CORES)
def test_an_ordinary_core_needs_no_more_than_a_survey(design):
    _, outcome = surveyed(design)
    assert outcome == "closed"


@pytest.mark.parametrize("angle", range(20, 170, 13))
@pytest.mark.parametrize("lengths", [(2, 5, 2, 5), (2, 6, 3, 7), (2, 6, 3, 7 - 1e-8)])
def test_a_survey_never_passes_a_change_point_or_a_very_near_miss(lengths, angle):
    assert surveyed(four_bar(*lengths, angle=angle)) is None


def test_runs_of_knots_follow_a_programmed_core_as_single_steps_do(monkeypatch):
    points = {**stephenson().at, "K": 1.63 + 0.1j}
    links = {**TRIAD, "ground": "OKF", "eccentric": "KE"}
    drives = [Drive("crank", program=[Step(1, 360, "cycloidal")]), Drive("eccentric", speed=60)]
    design = build(points, links, drives=drives)
    quick = simulate(design, 40)
    monkeypatch.setattr(tracks.NewtonTrack, "_run_through", lambda *_: 0)
    assert path(quick, "C") == pytest.approx(path(simulate(design, 40), "C"), abs=1e-7)


@pytest.mark.parametrize("last_leg", [(6, 5, 7), (5, 2, 5), (4, 3, 6)])
def test_many_legs_on_one_crank_each_move_as_they_do_alone(last_leg):
    """The last is a crank-rocker like the others, a parallelogram, or one that stops the crank at dead points."""
    pin = polar(2, 40)
    points, links, legs = {"O": 0, "A": pin}, {"ground": ["O"], "crank": "OA"}, []
    for n, (coupler, rocker, ground) in enumerate([*((6, 5, 6 + n / 4) for n in range(6)), last_leg]):
        knee = meet(pin, ground, coupler, rocker)
        points |= {f"B{n}": knee, f"G{n}": ground}
        links |= {f"coupler{n}": ["A", f"B{n}"], f"rocker{n}": [f"B{n}", f"G{n}"]}
        links["ground"].append(f"G{n}")
        legs.append(build({"O": 0, "A": pin, "B": knee, "C": 1j, "G": ground}, FOUR_BAR))
    inputs = np.linspace(-200, 200, 41)
    together = simulate(build(points, links), at=inputs)
    reached = np.isfinite(path(simulate(legs[-1], at=inputs), "B"))
    for n, leg in enumerate(legs):
        alone = np.where(reached, path(simulate(leg, at=inputs), "B"), complex(np.nan, np.nan))
        np.testing.assert_allclose(path(together, f"B{n}"), alone, atol=1e-7)
