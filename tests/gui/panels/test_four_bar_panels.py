from dataclasses import replace

import pytest
from PySide6.QtGui import QTextDocument
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import linkstudio
from linkstudio import Arm, Drive, analyze
from linkstudio.gui.panels.arm import ReachTool
from linkstudio.gui.panels.formulas import formula
from linkstudio.model.edits import Part
from tests.gui.user import LEFT, drag_pixels
from tests.linkages import four_bar


def test_dragging_the_point_reshapes_the_linkage_and_back(user):
    user.open(four_bar())
    panel = user.panel("space")
    user.click_plot(panel.view, 0, 10, 4)
    assert user.document.history.isClean()
    pixels = [user.plot_pixel(panel.view, 0, *place) for place in ((6, 5), (8, 5), (10, 4))]
    drag_pixels(panel.view.viewport(), *pixels, pause=True)
    assert analyze(user.design)["dh"] == pytest.approx([2, 10, 4, 7], abs=0.1)
    user.do("undo")
    assert panel.slice.point == pytest.approx(6 + 5j)
    assert "by 2 mm" in panel.margin.text()


def test_each_row_of_the_table_gives_an_example(user):
    panel = user.panel("classes")
    drag_pixels(panel.table.viewport(), 50 + 10j)
    assert user.document.history.isClean()
    for row in range(27):
        panel.table.itemActivated.emit(panel.table.topLevelItem(row), 0)
        assert analyze(user.design)["table_row"] == panel.lit == row + 1


def test_equations_are_copied_and_derived(user):
    user.open(four_bar())
    panel, names = user.panel("equations"), {}
    panel.copy(latex=False)
    exec(QApplication.clipboard().text(), names)
    assert names["io_v1_v4"](0, 0) == pytest.approx((2 + 6 + 5 + 7) * (2 - 6 + 5 + 7))
    panel.copy(latex=True)
    assert r"A_{1}\,A_{2}\,v_{1}^{2}\,v_{4}^{2}" in QApplication.clipboard().text()
    panel.derive()
    user.wait(lambda: "soma" in panel.derivations.text.toPlainText())


def test_the_atlas_moves_the_tracer(user):
    user.open(four_bar())
    grid = user.panel("atlas").grid
    drag_pixels(grid, complex(grid.width(), grid.height()) / 2)
    assert user.document.history.isClean()
    QTest.mouseDClick(grid, LEFT)
    QTest.mouseRelease(grid, LEFT)  # or the button stays down for the tests that follow
    assert user.design.at["C"] == pytest.approx((user.design.at["A"] + user.design.at["B"]) / 2)


def test_the_acnode_is_named_and_an_envelope_is_switched_on(user):
    user.open(linkstudio.example("acnode"))
    assert "acnode at (12.8075, 2.17667)" in user.panel("coupler").algebra.toPlainText()
    assert "(12.8075, 2.17667) there is a lone point" in user.panel("coupler").text.toPlainText()
    user.document.select([Part("link", "coupler")])
    user.panel("inspector").form.fields["Envelope of the line A–B"].click()
    assert user.design.envelopes == (("A", "B"),)


def test_an_arm_takes_angles_an_end_pose_and_a_drag(user):
    user.open(linkstudio.example("arm-2r"))
    fields = user.panel("arm").form.fields
    user.fill(fields["θ₁"], "90")
    user.fill(fields["θ₂"], "-90")
    assert (fields["x"].text(), fields["y"].text()) == ("50", "80")
    user.fill(fields["x"], "500")
    assert "reach only 130" in user.canvas.notice.text()
    user.canvas.use("reach", ReachTool(user.canvas))
    user.drag("E", -60 + 20j)
    fields["Take the other elbow"].click()
    assert user.design.at["E"] == pytest.approx(-60 + 20j)
    assert float(fields["θ₂"].text()) > 0


def test_an_arm_refuses_an_angle_beyond_a_stop(user):
    design = linkstudio.example("arm-2r")
    user.open(design := replace(design, drives=(Drive(Arm.of(design).links[0], limits=(-5, 5)),)))
    user.fill(user.panel("arm").form.fields["θ₁"], str(Arm.of(design).angles[0] + 25))
    assert "20° past its stop" in user.canvas.notice.text()
    assert user.design is design


def test_a_spherical_four_bar_is_edited_undone_and_saved(user, tmp_path):
    user.do("new_spherical")
    user.window.playback.advance(0.5)
    user.fill(user.panel("inspector").form.fields["τ₄ ground"], "170")
    assert "cannot be assembled" in user.panel("mobility").verdict.text()
    user.do("undo")
    user.window.files.save_to(tmp_path / "s.linkstudio")
    assert linkstudio.load(tmp_path / "s.linkstudio").twists == (25, 70, 60, 80)


def test_an_equation_breaks_only_between_terms(user):
    document = QTextDocument()
    document.setHtml(formula("A1*A2*v1**2*v4**2 + B1*B2*v1**2 - C1*C2*v4**2 + k14*v1*v4 + D1*D2 = 0"))
    for width in range(160, 400, 7):
        document.setTextWidth(width)
        document.size()
        block = document.firstBlock()
        starts = [block.text()[block.layout().lineAt(i).textStart()] for i in range(1, block.layout().lineCount())]
        assert starts or width > 200
        assert set(starts) <= set("+−=")


def test_showing_the_algebra_asks_for_a_view_of_the_double_points(user):
    user.open(linkstudio.example("acnode"))
    panel = user.panel("coupler")
    asked = []
    panel.fit_wanted.connect(asked.append)
    user.press(panel, "On the sketch")
    user.press(panel, "On the sketch")
    switched_on, switched_off = asked
    assert min(abs(node - (12.8075 + 2.17667j)) for node in switched_on) < 1e-3
    assert switched_off == []


def test_a_drives_limits_are_switched_on_and_typed(user):
    user.open(four_bar())
    user.document.select([Part("drive", "0")])
    inspector = user.panel("inspector")
    inspector.form.fields["Limit its travel"].click()
    user.fill(inspector.form.fields["From"], "30")  # the crank is drawn at 40°
    user.fill(inspector.form.fields["To"], "70")
    assert user.design.drives[0].limits == pytest.approx((-10, 30))
    user.fill(inspector.form.fields["From"], "50")
    assert "drawn at 40°, beyond a stop at 50°" in user.canvas.notice.text()
