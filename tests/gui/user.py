"""Drives a window as a user does, by mouse and key events."""

import time
from contextlib import contextmanager

from PySide6.QtCore import QEvent, QMimeData, QPointF, Qt, QTimer, QUrl
from PySide6.QtGui import QDropEvent, QMouseEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QMessageBox

from linkstudio.gui.window import Window

LEFT, NONE, PLAIN = Qt.MouseButton.LeftButton, Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier


def mouse(widget, kind, pixel, held=False, keys=PLAIN):
    kinds = {"press": QEvent.Type.MouseButtonPress, "release": QEvent.Type.MouseButtonRelease}
    where, button = QPointF(pixel.real, pixel.imag), NONE if kind == "move" else LEFT
    buttons = LEFT if held or kind == "press" else NONE
    event = QMouseEvent(kinds.get(kind, QEvent.Type.MouseMove), where, widget.mapToGlobal(where), button, buttons, keys)
    QApplication.sendEvent(widget, event)


def drag_pixels(widget, *pixels, keys=PLAIN, pause=False):
    """Plots ignore moves that come faster than a real mouse sends them, so they need a `pause`."""
    mouse(widget, "move", pixels[0], keys=keys)
    mouse(widget, "press", pixels[0], keys=keys)
    for pixel in pixels[1:]:
        time.sleep(0.02 * pause)
        mouse(widget, "move", pixel, True, keys)
    mouse(widget, "release", pixels[-1], keys=keys)
    QApplication.processEvents()


class User:
    def __init__(self, settings):
        QApplication.setStyle("Fusion")
        self.window = Window(settings)
        self.window.resize(1366, 740)
        self.window.show()
        self.window.activateWindow()
        QTest.qWaitForWindowActive(self.window)
        self.document, self.canvas = self.window.document, self.window.canvas

    @property
    def design(self):
        return self.document.design

    def open(self, design):
        self.document.open(design, "Test")
        QApplication.processEvents()

    def do(self, command):
        self.window.commands[command].trigger()
        QApplication.processEvents()

    def keys(self, text, widget=None):
        """A newline is Enter, and a tilde is Escape."""
        for letter in text:
            QTest.keyClick(widget or self.canvas, {"\n": Qt.Key.Key_Return, "~": Qt.Key.Key_Escape}.get(letter, letter))
        QApplication.processEvents()

    def fill(self, field, text):
        field.selectAll()
        self.keys(f"{text}\n", field)

    def click(self, *places):
        """Each is a place in the design's plane, or a point's name."""
        for place in places:
            self.drag(place)

    def drag(self, *places, keys=PLAIN):
        points = self.document.moment.pose.points
        drag_pixels(self.canvas, *(self.canvas.camera.screen(points.get(p, p)) for p in places), keys=keys)

    def pick(self, box, value):
        box.setCurrentIndex(index := box.findData(value))
        assert index >= 0
        box.activated.emit(index)
        QApplication.processEvents()

    def press(self, parent, text):
        next(
            each
            for each in parent.findChildren(QAbstractButton)
            if each.text().replace("&", "") == text and each.isVisible()
        ).click()
        QApplication.processEvents()

    def plot_pixel(self, view, index, x, y):
        plot = view.plots[index]
        return plot.pixels(x, y) + complex(plot.scenePos().x(), plot.scenePos().y())

    def click_plot(self, view, index, x, y, keys=PLAIN):
        drag_pixels(view.viewport(), self.plot_pixel(view, index, x, y), keys=keys)

    def panel(self, name):
        panel = self.window.docks.show(name)
        QApplication.processEvents()
        return panel

    def wait(self, condition, seconds=120):
        end = time.monotonic() + seconds
        while not condition():
            assert time.monotonic() < end, "it never happened"
            QApplication.processEvents()
            time.sleep(0.005)

    def drop(self, path):
        data = QMimeData()
        data.setUrls([QUrl.fromLocalFile(str(path))])
        self.window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, LEFT, PLAIN))
        QApplication.processEvents()

    @contextmanager
    def answering(self, *answers):
        """Press these buttons in the questions that come up; all of them must."""
        left, timer = list(answers), QTimer(interval=5)

        def answer():
            if left and isinstance(box := QApplication.activeModalWidget(), QMessageBox):
                self.press(box, left.pop(0))

        timer.timeout.connect(answer)
        timer.start()
        yield
        timer.stop()
        assert not left

    def complaints(self):
        boxes = [box for box in self.window.findChildren(QMessageBox) if box.isVisible()]
        texts = [box.text() for box in boxes]
        for box in boxes:
            box.done(0)
        return texts

    def leave(self):
        self.complaints()
        self.document.cancel()
        self.document.history.setClean()
        self.window.close()
        self.window.deleteLater()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
