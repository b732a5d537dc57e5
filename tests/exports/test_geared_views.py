"""Every view of a design with gears or a cam is written, or refused in words."""

import numpy as np
import pytest
from PIL import Image

from linkstudio import LinkStudioError, export
from linkstudio.exports.view_table import VIEWS
from tests.geared import DESIGNS
from tests.kinematics.test_gears import pair

FOR_ALL = {"drawing", "parts", "report", "motion", "values", "plot", "io", "tolerance", "build", "assembly", "side"}


@pytest.mark.parametrize("name", ["five-bar", "programmed differential", "rack", "spline slot", "flat cam"])
def test_a_view_is_written_or_says_why_not(qapp, tmp_path, name):
    refused = set()
    for view in VIEWS.values():
        suffix = ".csv" if ".csv" in view.suffixes else ".pdf"
        try:
            export(DESIGNS[name], tmp_path / f"view{suffix}", view.name)
        except LinkStudioError:
            refused.add(view.name)
    assert refused - {"atlas"} == VIEWS.keys() - FOR_ALL - {"atlas"}


def test_a_table_has_a_row_for_each_degree_of_all_the_turns(tmp_path):
    export(DESIGNS["five-bar"], tmp_path / "motion.csv")
    assert np.loadtxt(tmp_path / "motion.csv", delimiter=",", skiprows=1, usecols=0) == pytest.approx(np.arange(1080))


def test_an_animation_of_many_turns_is_smooth(qapp, tmp_path):
    export(pair(-7 / 8), tmp_path / "gears.gif", width=64)
    with Image.open(tmp_path / "gears.gif") as gif:
        assert gif.n_frames == 8 * 48
