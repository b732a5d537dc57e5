"""Workspaces, and panels that give way."""

import pytest
from PySide6.QtCore import QSettings, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QDockWidget, QMainWindow, QScrollArea, QTabBar, QWidget

import linkstudio
from linkstudio.gui.panel_table import DOCKS, PANELS
from linkstudio.gui.wizard_table import WIZARDS
from linkstudio.gui.workspaces import PLANS, Workspace
from linkstudio.model import edits
from linkstudio.model.edits import Part
from tests.gui.user import User, mouse
from tests.linkages import four_bar
from tests.machine_elements import planets

SETTLED = 500  # milliseconds


def seen(user):
    """The panels that have pixels on the screen. They, and no others, must be at work."""
    QTest.qWait(1)
    docks = {name: user.window.docks[name] for name in DOCKS}
    names = {name for name, dock in docks.items() if not dock.visibleRegion().isEmpty()}
    assert names == {name for name, dock in docks.items() if dock.active}
    return names - {"inspector", "mobility"}


def workspace(user):
    (checked,) = (each for each in Workspace if user.window.commands[each.command].isChecked())
    return checked


def click_tab(user, title):
    for tabs in user.window.findChildren(QTabBar):
        for index in range(tabs.count()):
            if tabs.tabText(index) == title and not tabs.visibleRegion().isEmpty():
                QTest.mouseClick(tabs, Qt.MouseButton.LeftButton, pos=tabs.tabRect(index).center())
                return
    pytest.fail(f"no tab {title}")


def test_the_plans_name_real_panels():
    assert {name for plan in PLANS.values() for name in plan.left + plan.right} <= PANELS.keys()


@pytest.mark.parametrize("name", ["crank-rocker", "jansen", "boom", "spherical", "arm-2r"])
def test_no_workspace_begins_with_an_empty_panel(user, name):
    user.open(linkstudio.example(name))
    for each in Workspace:
        user.press(user.window, each.value)
        assert workspace(user) is each
        for panel in seen(user):
            assert user.window.docks[panel].panel.filled or (name, panel) == ("spherical", "stack")


def test_sketch_shows_the_panel_that_suits_the_design(user):
    suiting = {"jansen": "measures", "crank-rocker": "io", "excavator": "drives", "boom": "measures", "arm-2r": "arm"}
    for example, panel in suiting.items():
        user.open(linkstudio.example(example))
        assert seen(user) == {panel}


def test_only_the_panel_in_front_is_made(user):
    user.open(four_bar())
    for each in Workspace:
        user.do(each.command)
    made = [name for name in DOCKS if user.window.docks[name].widget()]
    assert len(made) <= len(["inspector", "mobility", "first_steps", *Workspace])


def test_a_panel_opens_where_it_lives_unless_it_is_kept_here(user):
    user.open(four_bar())
    user.do("panel_equations")
    assert (workspace(user), seen(user)) == (Workspace.ANALYSE, {"equations"})
    QTest.keyClick(user.canvas, "1", Qt.KeyboardModifier.AltModifier)
    assert (workspace(user), seen(user)) == (Workspace.SKETCH, {"io"})
    next(each for each in user.window.createPopupMenu().actions() if each.text() == "Equations").trigger()
    click_tab(user, "IO curves")
    user.do("panel_equations")
    assert (workspace(user), seen(user)) == (Workspace.SKETCH, {"equations"})
    user.do("reset_layout")
    assert seen(user) == {"io"}


def test_a_panel_gives_way_and_comes_back_and_the_canvas_keeps_its_size(user):
    user.open(four_bar())
    user.do("panel_equations")
    assert seen(user) == {"equations"}
    size = user.canvas.size()
    user.open(linkstudio.example("jansen"))
    assert len(seen(user) - {"equations"}) == 1
    assert user.window.docks["equations"].isHidden()
    user.open(four_bar())
    assert seen(user) == {"equations"}
    assert user.canvas.size() == size


def test_a_panel_that_is_asked_for_says_why_it_is_empty_and_a_closed_one_stays_closed(user):
    user.open(four_bar())
    user.window.docks["io"].close()
    user.do("panel_arm")
    user.document.edit("Trace", lambda design: edits.set_traced(design, "A", True))
    QTest.qWait(SETTLED)
    assert seen(user) == {"arm"}
    assert user.window.docks["arm"].panel.notice.text()
    user.open(four_bar(1))
    assert seen(user).isdisjoint({"arm", "io"})


def test_nothing_changes_place_until_the_sketch_is_whole(user):
    user.do("ground")
    user.click(-40, 40)
    user.do("link")
    for start, end in ((-40, -40 + 20j), (-40 + 20j, 30 + 50j)):
        user.click(start, end)
        user.keys("\n")
        QTest.qWait(SETTLED)
        assert seen(user) == {"first_steps"}
    user.click(30 + 50j, 40)
    user.keys("\n")
    user.wait(lambda: seen(user) == {"io"}, 5)
    user.document.edit("Delete", lambda design: edits.delete(design, [Part("link", "link2")]))
    QTest.qWait(SETTLED)
    assert seen(user) == {"io"}


def test_nothing_changes_place_while_the_mouse_is_down(user):
    mouse(user.canvas, "press", 5 + 5j)
    user.document.edit("Paste", lambda _: four_bar())
    QTest.qWait(SETTLED)
    assert seen(user) == {"first_steps"}
    mouse(user.canvas, "release", 5 + 5j)
    user.wait(lambda: seen(user) == {"io"}, 5)


def test_each_workspace_is_remembered(user):
    user.open(four_bar())
    user.window.docks["mobility"].close()
    user.do("workspace_analyse")
    click_tab(user, "Quality")
    user.open(linkstudio.example("arm-2r"))
    user.window.close()
    later = User(user.window.settings)
    later.open(four_bar())
    assert (workspace(later), seen(later)) == (Workspace.ANALYSE, {"quality"})
    assert later.window.docks["mobility"].isVisible()
    later.do("workspace_sketch")
    assert seen(later) == {"io"}
    assert later.window.docks["mobility"].isHidden()
    later.leave()


def test_a_layout_of_the_first_release_becomes_sketch(qtbot, tmp_path):
    old = QMainWindow()
    qtbot.addWidget(old)
    old.setCentralWidget(QWidget())
    docks = {name: QDockWidget(DOCKS[name].title, objectName=name) for name in ("inspector", "io", "equations")}
    for dock in docks.values():
        old.addDockWidget(Qt.DockWidgetArea.LeftDockWidgetArea, dock)
    old.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, docks["io"])
    old.tabifyDockWidget(docks["io"], docks["equations"])
    old.show()
    docks["io"].raise_()
    docks["equations"].raise_()
    settings = QSettings(str(tmp_path / "old.ini"), QSettings.Format.IniFormat)
    settings.setValue("layout", old.saveState())
    settings.setValue("layouts/Analyse", "damaged")
    user = User(settings)
    assert seen(user) == {"first_steps"}
    user.open(four_bar())
    assert seen(user) == {"equations"}
    user.do("workspace_analyse")
    assert len(seen(user)) == 1
    user.leave()


def width_of(user, name, window_width):
    user.window.resize(window_width, 740)
    QTest.qWait(20)
    return user.window.docks[name].width()


def test_the_panels_on_the_right_keep_their_share_of_the_window(user):
    user.open(four_bar())
    for width in (1200, 700, 1366, 1800, 1200):  # at 700 they are squeezed
        assert width_of(user, "io", width) == pytest.approx(0.32 * width, abs=5)
    user.do("workspace_make")
    assert width_of(user, "stack", 1600) == pytest.approx(0.36 * 1600, abs=2)
    user.do("workspace_sketch")
    assert width_of(user, "io", 1600) == pytest.approx(0.32 * 1600, abs=2)


def test_a_share_that_was_dragged_is_kept_until_the_panels_are_reset(user):
    user.open(four_bar())
    width_of(user, "io", 1200)
    bar = user.window.docks["io"].geometry().left() - 2 + 300j
    for kind, pixel in (("press", bar), ("move", bar - 96), ("release", bar - 96)):
        mouse(user.window, kind, pixel, held=kind == "move")
        QTest.qWait(20)
    user.do("workspace_make")
    user.do("workspace_sketch")
    assert width_of(user, "io", 1500) == pytest.approx(0.4 * 1500, abs=3)
    user.do("reset_layout")
    assert width_of(user, "io", 1400) == pytest.approx(0.32 * 1400, abs=2)


def test_a_wizard_keeps_the_width_that_it_needs_in_a_narrower_window(user):
    wizard = user.window.docks.show("function_wizard", here=True)
    assert width_of(user, "function_wizard", 1040) >= wizard.width_needed > 0.32 * 1040


@pytest.mark.parametrize("name", WIZARDS)
def test_no_wizard_scrolls_sideways_on_a_small_screen(user, name):
    user.window.resize(1280, 690)
    user.window.docks.arrangement.show(name, here=True)  # Sketch has the narrowest panels
    wizard = user.panel(name)
    for page in range(2):
        wizard.pages.setCurrentIndex(page)
        QTest.qWait(20)
        area = wizard.pages.currentWidget()
        assert isinstance(area, QScrollArea)
        assert area.horizontalScrollBar().maximum() == 0


def test_make_has_a_backlash_and_notes_for_gears(user):
    user.open(planets(20, 25, (0, 100, 230)))
    user.do("workspace_make")
    panel = user.panel("parts")
    assert "cannot be assembled" in panel.problem.text()
    user.fill(panel.sizes.fields["Backlash"], "0")
    assert "Module 2 mm, 20°, backlash 0 mm. sun: 20 teeth" in panel.notes.text()
    (ring,) = panel.table.findItems("ground ring", Qt.MatchFlag.MatchExactly)
    ring.setSelected(True)
    assert [part.name for part in user.document.selection] == ["ground"]
    assert user.design.build.backlash == 0


def test_make_shows_the_parts_and_exports_them_at_its_sizes(user):
    user.open(four_bar())  # its crank is 2 long
    user.do("workspace_make")
    panel = user.panel("parts")

    def crank():
        (item,) = panel.table.findItems("crank", Qt.MatchFlag.MatchExactly)
        return [item.text(column) for column in range(1, 4)]

    user.fill(panel.sizes.fields["Bar width"], "0.15 cm")
    assert crank() == ["3.5 mm", "1.5 mm", "2"]
    user.pick(user.panel("inspector").form.fields["Units"], "cm")
    assert crank() == ["0.35 cm", "0.15 cm", "2"]
    user.fill(panel.sizes.fields["Hole"], "3")
    assert "narrower than the bar" in panel.problem.text()
    user.fill(panel.sizes.fields["Hole"], "1 mm")
    user.press(panel, "Export to Cut…")
    dialog = user.window.dialogs.export
    assert (dialog.view.name, dialog.form.suffix) == ("parts", ".dxf")
    assert dialog.form.bar_width.placeholderText() == "0.15 cm"
