"""What a frame of a drag shows, though it paints and works out as little as it can."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication

import linkstudio
from linkstudio.gui.canvas import widget
from linkstudio.render import painting
from linkstudio.render.sketch.placing import nearest_on
from tests.gui.user import mouse
from tests.linkages import walker


def hold(user, point, *shifts):
    """Drag a point by some pixels, and keep the button down. Returns where it is."""
    origin = user.canvas.scene.points[point]
    mouse(user.canvas, "press", origin)
    for shift in shifts:
        mouse(user.canvas, "move", origin + shift, True, Qt.KeyboardModifier.ControlModifier)
        QApplication.processEvents()
    assert user.document.dragging
    return origin + shifts[-1]


def greys(pixmap):
    image = pixmap.toImage().convertToFormat(QImage.Format.Format_Grayscale8)
    return np.frombuffer(image.constBits(), np.uint8).reshape(image.height(), -1)[:, : image.width()].astype(int)


def test_the_io_curves_on_the_screen_follow_a_drag_and_the_pose(user):
    user.open(linkstudio.example("crank-rocker"))
    view = user.panel("io").view

    painted = []
    paint = view.grid.paint_screen
    view.grid.paint_screen = lambda *how: (paint(*how), painted.append((view.plots[0].chart, view.plots[0].marker)))
    end = hold(user, "B", 20, 40j)
    assert len({chart for chart, _ in painted}) >= 2
    assert painted[-1][0] is view.plots[0].chart
    mouse(user.canvas, "release", end)
    assert view.plots[0].extremes
    QApplication.processEvents()
    user.document.move_to(1.0)
    QApplication.processEvents()
    assert painted[-1][1] == view.plots[0].marker != painted[-2][1]


def test_a_costly_panel_is_greyed_under_a_drag_and_right_as_soon_as_it_ends(user):
    user.open(linkstudio.example("stephenson"))
    panel = user.panel("io")
    origin = user.canvas.scene.points["B"]
    mouse(user.canvas, "press", origin)
    mouse(user.canvas, "move", origin + 9, True, Qt.KeyboardModifier.ControlModifier)
    assert panel.veil.isVisible()
    assert panel.veil.geometry() == panel.rect()
    mouse(user.canvas, "release", origin + 9)
    assert not panel.veil.isVisible()
    assert panel.joints.curves.study.design is user.design


@pytest.mark.parametrize("point", ["F0", "G3"])
def test_a_large_sketch_looks_the_same_over_its_backdrop_as_painted_whole(user, monkeypatch, point):
    """But for the order of the links, which are translucent."""
    user.open(replace(walker(7), traces=("F0",)))
    for option in ("link_names", "grid"):
        user.document.options.switch(option, False)
    hold(user, point, 6, 18 + 16j)
    with_backdrop = greys(user.canvas.grab()) < 245
    monkeypatch.setattr(widget, "is_large", lambda _: False)
    whole = greys(user.canvas.grab()) < 245
    assert whole.sum() > 20_000
    assert (with_backdrop != whole).sum() < 0.005 * whole.sum()


@pytest.mark.parametrize("seed", range(4))
def test_a_thinned_line_keeps_its_shape_its_corners_and_its_breaks(seed):
    rng = np.random.default_rng(seed)
    turn = np.linspace(0, 2 * np.pi, 720)
    line = sum(rng.uniform(10, 120) / n**2 * np.exp(1j * (n * turn + rng.uniform(0, 6))) for n in (1, -2, 3))
    line += 30 * abs(turn - rng.uniform(1, 5))
    line[400] = np.nan
    thin = painting.thinned(line)
    assert len(thin) < len(line) / 3
    (gap,) = np.flatnonzero(np.isnan(thin))
    for whole, kept in ((line[:400], thin[:gap]), (line[401:], thin[gap + 1 :])):
        assert (kept[0], kept[-1]) == (whole[0], whole[-1])
        assert max(abs(nearest_on(kept, point) - point) for point in whole) < 0.4
