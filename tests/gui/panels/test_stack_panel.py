"""The Stack panel, used as a maker would."""

from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import shapely
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

import linkstudio
from linkstudio.gui.panels import stack as stack_panel
from linkstudio.model.dragging import move_points
from linkstudio.model.edits import Part, rename
from linkstudio.model.shape_edits import set_layer
from linkstudio.render.sketch.clashes import happening
from tests.gui.user import drag_pixels


def stacked(user, design):
    user.open(design)
    user.do("workspace_make")
    panel = user.window.docks["stack"].panel
    assert panel.active
    user.wait(lambda: panel.answer, 20)
    QApplication.processEvents()
    return panel


def pixel_of(view, name):
    picture = view.picture
    pixels = np.random.default_rng(1).random((2000, 2)) @ np.array([view.width(), 1j * view.height()])

    def shows(pixel):
        piece = picture.piece_at(pixel)
        return piece and piece.name == name

    return next(pixel for pixel in pixels.round().tolist() if all(shows(pixel + step) for step in (0, 3 + 3j, -3 - 3j)))


def test_a_layer_is_fixed_by_a_drag_and_freed_in_the_list(user):
    design = linkstudio.example("crank-rocker")
    panel = stacked(user, design)
    assert panel.verdict.text().startswith("2 layers on the back plate")
    start = pixel_of(panel.side, "rocker")
    drag_pixels(panel.side, start, start - 10j, complex(start.real, 0))
    assert user.design.shapes["rocker"].layer == 3
    assert panel.side.is_stale
    user.wait(lambda: panel.answer, 20)
    assert panel.answer.stack.layers["rocker"] == 3

    front = panel.layers.table.topLevelItem(0)
    assert (front.text(0), front.checkState(2)) == ("rocker", Qt.CheckState.Checked)
    front.setCheckState(2, Qt.CheckState.Unchecked)
    assert user.design == design
    user.do("undo")
    assert user.design.shapes["rocker"].layer == 3


def test_the_3d_view_follows_the_pose_turns_and_selects(user):
    panel = stacked(user, linkstudio.example("crank-rocker"))
    before = panel.space.grab().toImage()
    user.document.move_to(3.0)
    after = pixel_of(panel.space, "coupler")
    assert panel.space.grab().toImage() != before
    drag_pixels(panel.space, after)
    assert user.document.selection == {Part("link", "coupler")}
    eye = panel.space.eye
    drag_pixels(panel.space, 50 + 50j, 120 + 50j)
    assert user.document.options.current.assembly_eye.yaw < eye.yaw
    assert user.document.selection == {Part("link", "coupler")}


def test_a_clash_is_shown_marked_and_cured_in_one_step(user):
    design = set_layer(set_layer(linkstudio.example("crank-rocker"), "crank", 1), "coupler", 1)
    panel = stacked(user, design)
    stack = panel.answer.stack
    assert panel.tabs.currentWidget() is panel.clashes
    (row,) = (row for row, clash in enumerate(stack.clashes) if clash.second == "O")
    panel.clashes.list.setCurrentRow(row)
    assert user.document.selection == {Part("link", "coupler"), Part("point", "O")}
    assert stack.clashes[row] in happening(stack, user.document.moment)
    pose = user.document.moment.pose
    (coupler,) = (part for part in stack.kit.parts if part.name == "coupler")
    outline = pose.carry("coupler", coupler.outline.points)
    assert shapely.contains_xy(shapely.Polygon(np.column_stack([outline.real, outline.imag])), *design.points["O"])
    assert user.window.play_bar.field.text() in panel.clashes.list.item(row).text()
    slider = user.window.play_bar.slider
    assert any(start <= slider.value() / slider.maximum() <= end for start, end in slider.marks)
    user.canvas.grab()

    panel.clashes.buttons[0].click()
    assert not slider.marks
    user.wait(lambda: panel.answer, 20)
    assert not panel.answer.stack.clashes
    user.do("undo")
    assert user.design == design
    user.wait(lambda: slider.marks, 20)
    user.do("workspace_sketch")
    assert not slider.marks


def test_nothing_is_stacked_in_a_drag_or_out_of_sight(user, monkeypatch):
    panel = stacked(user, linkstudio.example("crank-rocker"))
    asked = []
    monkeypatch.setattr(panel.job, "start", asked.append)
    monkeypatch.setattr(stack_panel, "_PAUSE", 1)
    design = user.design
    user.document.preview(lambda: move_points(design, {"C": design.at["C"] + 3}))
    ticks = iter(range(8))
    user.wait(lambda: next(ticks) == 7)
    assert not asked
    assert not panel.verdict.isEnabled()
    user.document.commit("Drag")
    user.wait(lambda: asked, 5)

    user.do("workspace_sketch")
    user.do("undo")
    ticks = iter(range(8))
    user.wait(lambda: next(ticks) == 7)
    assert len(asked) == 1


def test_parts_that_cannot_be_made_are_told(user):
    design = linkstudio.example("crank-rocker")
    user.open(replace(design, build=replace(design.build, bar_width=4, hole=5)))
    panel = user.panel("stack")
    user.wait(panel.problem.isVisible, 20)
    assert "hole" in panel.problem.text()


def test_the_buttons_open_the_export(user):
    panel = stacked(user, linkstudio.example("crank-rocker"))
    wanted = {"Build sheet…": ("build", ".pdf"), "Print parts…": ("parts", ".stl"), "Assembly…": ("assembly", ".stl")}
    for text, choice in wanted.items():
        user.press(panel, text)
        dialog = user.window.dialogs.export
        assert (dialog.view.name, dialog.form.suffix) == choice
        dialog.close()


def test_the_side_view_exports_with_its_names_as_text(tmp_path):
    design = rename(linkstudio.example("crank-rocker"), Part("link", "rocker"), "<b>&")
    linkstudio.export(design, tmp_path / "side.svg", "side")
    texts = {text.strip() for text in ElementTree.parse(tmp_path / "side.svg").getroot().itertext()}
    assert {"<b>&", "coupler", "back plate", "O", "A", "B", "G"} <= texts


def test_obstacles_are_in_the_3d_view_and_no_turn_clips_it(user):
    panel = stacked(user, linkstudio.example("box"))
    view = panel.space
    assert [piece.name for piece in view.model.prisms if piece.kind == "obstacle"] == ["box"]
    options = user.window.document.options
    options.set_quietly(replace(options.current, explosion=1.0))
    for yaw, pitch in ((0, 1.5), (1.5, 0.1), (0.8, 0.8), (2.4, -0.5)):
        view.look(view.eye._replace(yaw=yaw, pitch=pitch))
        image = view.grab().toImage()
        right, bottom = image.width() - 3, image.height() - 3
        rim = [(x, y) for x in range(8, right - 8) for y in (2, bottom)]
        rim += [(x, y) for y in range(8, bottom - 8) for x in (2, right)]
        assert not any(view.piece_at(complex(x, y)) for x, y in rim[::9])
        assert min(image.pixelColor(x, y).lightness() for x, y in rim) > 220


def test_a_ring_is_held_by_its_dowels_and_not_by_its_planets_pins(user):
    diagram = stacked(user, linkstudio.example("planetary")).side.diagram
    columns = list(diagram.columns.values())
    ring = next(bar for bar in diagram.bars if bar.piece.name == "ground ring")
    assert len(ring.columns) == 3
    assert all(any(piece.kind == "dowel" for piece in columns[column]) for column in ring.columns)
    assert diagram.rows[1] == 1
