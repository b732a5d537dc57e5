import numpy as np
import pytest

from linkstudio import DesignError, SphericalDesign, analyze, dumps, loads, simulate
from linkstudio.analysis.study import study_of
from linkstudio.model.geometry import wrap

TWISTS = [(25, 70, 60, 80), (40, 50, 45, 100), (110, 50, -70, 95), (30, 60, 30, 60), (30, 60, 60, 30), (30, 90, 90, 90)]


@pytest.mark.parametrize("twists", TWISTS)
@pytest.mark.parametrize("mode", [1, -1])
def test_arcs_hold_and_the_motion_is_smooth(twists, mode):
    design = SphericalDesign(twists, mode=mode)
    motion, study = simulate(design, 1000), study_of(design)
    for pair, twist in zip(("OA", "AB", "BG", "GO"), twists, strict=True):
        assert (motion.position(pair[0]) * motion.position(pair[1])).sum(1) == pytest.approx(np.cos(np.radians(twist)))
    assert np.linalg.norm(motion.position("C"), axis=1) == pytest.approx(1)
    assert abs(motion.position("B") - np.roll(motion.position("B"), 1, 0)).max() < 0.05
    values = study.lap_values[:, 0]
    assert wrap(np.array(study.chain.close(values[0], mode).values) - values) == pytest.approx(0, abs=1e-9)
    near = simulate(design, at=[1 - 1e-4, 1, 1 + 1e-4])
    assert near.velocity("C")[1] == pytest.approx((near.position("C")[2] - near.position("C")[0]) * 3e5, abs=1e-6)
    assert loads(dumps(design)) == design


def test_what_cannot_be_assembled_is_called_so():
    design = SphericalDesign((150, 140, 160, 30))
    assert set(analyze(design)["mobility"].values()) == {"not assemblable"}
    with pytest.raises(DesignError, match="cannot be assembled"):
        simulate(design)


@pytest.mark.parametrize("twist", [0, 180])
def test_a_flat_twist_gets_its_reason(twist):
    assert "two axes coincide" in analyze(SphericalDesign((30, twist, 60, 70)))["degenerate"]
