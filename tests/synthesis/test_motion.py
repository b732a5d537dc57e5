import numpy as np
import pytest

from linkstudio import TaskError, analyze, simulate, synthesise
from linkstudio.files.tasks import presets
from linkstudio.synthesis.motion.defects import judge
from linkstudio.synthesis.motion.four_bars import PinnedFourBars
from linkstudio.synthesis.motion.image import Hyperboloid, working
from linkstudio.synthesis.motion.pools import Pool
from linkstudio.synthesis.motion.task import Poses
from tests import linkages
from tests.linkages import any_four_bar, path
from tests.synthesis.tasks import crank_rocker, disturbed_poses, meets_in_order

LID, FOUR, *_ = presets("motion")


def poses_of(design, link, point, inputs):
    motion = simulate(design, at=inputs)
    return {
        "task": "motion",
        "poses": np.column_stack([motion.position(point), motion.angle(link)]),
        "max_link_ratio": 99,
    }


@pytest.mark.parametrize("seed", range(60))
def test_the_circuit_test_agrees_with_traced_circuits(seed):
    random = np.random.default_rng(seed)
    lengths = random.uniform(2, 5.9, 4)
    one = simulate(any_four_bar(lengths), 2000)
    a, b = (np.concatenate([path(one, name)[::401], path(one, name)[::401].conj()]) for name in "AB")  # and mirrored
    on_first = (abs(a[:, None] - path(one, "A")) + abs(b[:, None] - path(one, "B"))).min(1) < 0.08
    poses = Poses(a, (b - a) / lengths[1])
    crank = Pool("RR", np.zeros(1, complex), np.zeros(1, complex), lengths[:1])
    rocker = Pool("RR", lengths[3:] + 0j, lengths[1:2] + 0j, lengths[2:3])
    sides = judge(PinnedFourBars(crank, rocker), poses).sides[:, 0]
    assert list(sides == sides[0]) == list(on_first)

    test = working(Hyperboloid(0j, 0j, lengths[0]), Hyperboloid(lengths[3] + 0j, lengths[1] + 0j, lengths[2]), poses)
    assert (test["circuits"] == 1) == on_first.all()
    assert np.isreal(np.roots(test["pencil_quartic"])).sum() == len(test["planes"])
    if len(test["planes"]) == 4:
        marks = np.searchsorted(test["planes"], np.array(test["points"])[:, 2]) % 4
    else:
        marks = np.sign(test["determinants"]) * (not test["planes"])
    assert list(marks == marks[0]) == list(on_first)


@pytest.mark.parametrize(
    ("design", "link", "point", "architecture"),
    [
        (linkages.slider_crank(), "rod", "A", "RRRP"),
        (linkages.inverted_slider_crank(), "block", "A", "RRPR"),
        (linkages.four_bar(5, 6, 7, 2), "coupler", "C", "4R"),
    ],
)
def test_sliders_and_half_turns(design, link, point, architecture):
    task = poses_of(design, link, point, [0, 50, 110, 190, 250])
    task["poses"][:, 2] += 180 - task["poses"][2, 2]
    assert any(each.details["architecture"] == architecture and not each.defects for each in synthesise(task).solutions)


def test_order_and_branch_defects_of_a_known_linkage():
    def defects(task):
        return next(
            each.defects
            for each in synthesise(task).solutions
            if sorted(np.round(each.details["dh"], 5)) in ([2, 5, 6, 7], [5, 6, 7, 11])
        )

    assert defects(poses_of(linkages.four_bar(), "coupler", "C", [0, 140, 70, 200, 280])) == ("order",)
    rocking = simulate(linkages.four_bar(6, 5, 7, 11), 5)
    assert "branch" in defects(
        {"task": "motion", "poses": np.column_stack([rocking.position("C"), rocking.angle("coupler")])}
    )


@pytest.mark.parametrize("count", [2, 3, 4, 5, 9])
@pytest.mark.parametrize("scale", [1e-4, 1e3])
def test_any_number_of_poses_in_any_units(count, scale):
    poses = crank_rocker(np.random.default_rng(count))(np.linspace(0, 200, count)) * [scale, scale, 1]
    task = {"task": "motion", "poses": poses}
    assert meets_in_order(synthesise(task).solutions[0], task | {"tolerances": [[1e-3 * scale, 1e-3]] * count})


def test_chosen_pivots_and_regions():
    design = synthesise(LID | {"fixed_pivots": [[-40, 10], [-30, 40]], "max_link_ratio": 99}).solutions[0].design
    assert sorted(design.points[name] for name in "OG") == [pytest.approx((-40, 10)), pytest.approx((-30, 40))]
    design = synthesise(LID | {"moving_pivots": [[0, 5], [30, 0]], "max_link_ratio": 99}).solutions[0].design
    assert sorted(design.points[name] for name in "AB") == [pytest.approx((0, 5)), pytest.approx((30, 0))]
    boxed = synthesise(LID | {"regions": [[-60, 0, -20, 60]], "min_transmission_angle": 20}).solutions[0]
    assert all(-60 <= boxed.design.points[name][0] <= -20 for name in "OG")
    assert meets_in_order(boxed, LID)


@pytest.mark.parametrize("seed", range(6))
def test_repair(seed):
    task = disturbed_poses(seed)
    task["tolerances"] = [[0, 0], *task["tolerances"][1:]] if seed % 2 else task["tolerances"]
    assert meets_in_order(synthesise(task).solutions[0], task)


def test_a_driving_dyad_swings_the_input_through_the_task():
    task = poses_of(linkages.four_bar(6, 5, 7, 11), "coupler", "C", [-60, -40, -10, 10, 30]) | {"driver": True}
    design = next(each.design for each in synthesise(task).solutions if "motor" in each.details.get("driver", ""))
    assert analyze(design)["input_range"] is None
    assert simulate(design, at=[0, 180]).position("C") == pytest.approx(task["poses"][[0, -1], :2])


@pytest.mark.parametrize(
    ("poses", "words"),
    [
        ([[2, 1, 0], [1, 2, 90], [0, 1, 180]], "single pivot at (1, 1)"),
        ([[0, 0, 5], [1, 1, 5], [3, 3, 5]], "single slide at 45°"),
        ([[0, 0, 0], [1, 1, 0], [3, 0, 0], [5, 4, 0]], "pure translation"),
    ],
)
def test_special_motions(poses, words):
    assert words in synthesise({"task": "motion", "poses": poses}).message


def test_translation_along_a_circle_is_a_parallelogram():
    dh = (
        synthesise({"task": "motion", "poses": [[5, 0, 9], [4, 3, 9], [0, 5, 9], [-3, 4, 9]]})
        .solutions[0]
        .details["dh"]
    )
    assert (dh[0], dh[2], dh[1]) == pytest.approx((5, 5, dh[3]))


@pytest.mark.parametrize(
    ("poses", "words"), [([[0, 0, 0]], "at least two"), ([[0, 0, 0], [1, 0, 5], [0, 0, 360]], "1 and 3 are the same")]
)
def test_bad_poses(poses, words):
    with pytest.raises(TaskError, match=words):
        synthesise({"task": "motion", "poses": poses})
