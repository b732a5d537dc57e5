import numpy as np
import pytest

import linkstudio
from linkstudio import Drive, Slide, analyze
from linkstudio.analysis.study import study_of
from linkstudio.model.geometry import wrap
from tests import linkages
from tests.linkages import build, four_bar, moved

FAMILY = [
    ("4R", four_bar(6, 5, 7, 11)),
    ("RRRP", linkages.slider_crank()),
    ("RRRP", linkages.slider_crank(offset=0, drives=[Drive(slide="bore")])),
    ("PRRP", linkages.trammel(55)),
    ("PRRP", linkages.trammel(-100)),
    ("RRPR", linkages.inverted_slider_crank()),
    ("RRPR", linkstudio.example("boom")),
    ("RRPP", linkages.scotch_yoke()),
    ("RPPR", linkages.oldham()),
]


@pytest.mark.parametrize(("architecture", "design"), FAMILY)
def test_the_engines_poses_lie_on_the_chains_curves(architecture, design):
    study = study_of(moved(design, 2 - 3j, 7j))
    assert study.architecture == architecture
    values = study.lap_values
    misses = [abs(wrap(np.array(study.chain.close(values[0], mode).values) - values)).max(0) for mode in (1, -1)]
    assert np.minimum(*misses).max() < 1e-5
    again = study.four_bar.pose(values[:, 30]).redrawn()
    assert again.at == pytest.approx(study.mechanism.pose(study.mechanism.circuit.marks[30]).points)


def test_it_is_found_however_it_is_drawn():
    links = {"ground": "GO", "frame": "OG", "x": "BG", "y": "AO", "p": "AB", "q": "BC", "r": "CA", "tail": "CD"}
    design = build({**four_bar().at, "D": 9j}, links, drives=["x"])
    assert analyze(design)["dh"] == pytest.approx([5, 6, 2, 7])
    assert analyze(design)["joints"] == list("GBAO")


def test_a_six_bar_is_no_four_bar_and_parallel_slides_get_a_reason():
    assert analyze(linkstudio.example("watt"))["architecture"] is None
    slides = {"x": Slide("A", "first"), "y": Slide("B", "second")}
    report = analyze(
        build({"A": 0, "B": 1 + 1j}, {"first": "A", "bar": "AB", "second": "B"}, slides, [Drive(slide="x")])
    )
    assert report["io"] is None
    assert "slides are parallel" in str(report["degenerate"])
