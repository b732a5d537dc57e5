"""The Tolerance panel, and its exports."""

import csv
from dataclasses import replace

import numpy as np
import pytest

import linkstudio
from linkstudio.analysis.tolerance.wording import abscissa
from linkstudio.gui.panels.tolerance_table import TOLERANCE
from linkstudio.model import edits
from linkstudio.model.edits import Part
from tests.analysis.test_tolerance import FOUR_BAR


def settled(user, panel):
    user.wait(
        lambda: panel.found and panel.found.analysis.variation.design is user.design and not panel.job.running, 20
    )
    return panel.found.analysis


def test_typing_tolerances_and_pointing_at_a_dimension(user):
    user.open(FOUR_BAR)
    panel = user.panel("tolerance")
    user.pick(panel.builds, 100)
    before = settled(user, panel).worst_case
    assert "All 100 random builds" in panel.failures.text()
    user.pick(panel.builds, 0)
    user.fill(panel.fields["length"], "0.02 cm")
    assert settled(user, panel).worst_case == pytest.approx(2 * before)

    worst = panel.table.features[0]
    panel.table.selectRow(0)
    assert user.document.options.current.tolerance_marks.feature == worst
    panel.table.item(0, TOLERANCE).setText("0.001")
    settled(user, panel)
    assert user.design.tolerances.own == {worst: 0.001}
    assert panel.table.selected == worst != panel.table.features[0]
    user.fill(panel.fields["clearance"], "-1")
    assert panel.fields["clearance"].text() == "0 mm"

    user.pick(panel.subject, "swing of rocker")
    user.document.edit("Rename", lambda design: edits.rename(design, Part("link", "rocker"), "lever"))
    user.wait(lambda: "swing of" in panel.headline.text(), 20)
    for _ in range(3):
        user.document.undo()
    assert user.design.tolerances is None


def test_no_work_starts_during_a_drag(user):
    user.open(FOUR_BAR)
    panel = user.panel("tolerance")
    user.pick(panel.builds, 0)
    settled(user, panel)
    user.document.preview(lambda: edits.with_points(FOUR_BAR, {"C": 30 + 70j}))
    panel._timer.timeout.emit()
    assert not panel.job.running
    user.document.commit("Drag")
    assert settled(user, panel).nominal[0] == pytest.approx([30, 70])


def test_the_table_has_the_bands(tmp_path):
    design = replace(FOUR_BAR, tolerances=linkstudio.Tolerances(0.1))
    linkstudio.export(design, tmp_path / "t.csv", view="tolerance", steps=5, plot=["A x"])
    rows = list(csv.DictReader((tmp_path / "t.csv").read_text("utf-8-sig").splitlines()))
    assert len(rows) == 5
    assert float(rows[0]["worst case (mm)"]) == pytest.approx(0.1 * 0.6 + 0.1)


def test_the_table_stays_on_the_most_harmful_and_names_are_as_elsewhere(user):
    user.open(FOUR_BAR)
    panel = user.panel("tolerance")
    user.pick(panel.builds, 0)
    name, _, x = abscissa(settled(user, panel).variation)
    assert (name, x[0]) == ("crank angle", pytest.approx(np.angle(FOUR_BAR.at["A"] - FOUR_BAR.at["O"], deg=True)))
    assert "O–A" in [panel.table.item(row, 0).text() for row in range(panel.table.rowCount())]
    panel.table.setFixedHeight(panel.table.minimumHeight())
    panel.table.selectRow(0)
    panel.table.item(0, TOLERANCE).setText("0")
    settled(user, panel)
    assert panel.table.rowAt(0) == 0
    panel.table.scrollToBottom()
    user.open(replace(FOUR_BAR, traces=("B",)))
    assert panel.table.rowAt(0) == 0
