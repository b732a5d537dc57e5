import numpy as np
from PySide6.QtGui import QImage, QPainter

from linkstudio.render import painting
from linkstudio.render.startup import start
from linkstudio.render.theme import LIGHT


def ink(paint):
    start()
    image = QImage(400, 400, QImage.Format.Format_ARGB32_Premultiplied)
    image.fill(0)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(LIGHT.pen("blue", 1.8))
        paint(painter)
    return (np.frombuffer(image.constBits(), np.uint32) >> 24) / 255


def test_a_line_in_runs_looks_as_it_does_whole():
    line = 200 + 200j + 150 * np.exp(1j * np.linspace(0, 6, 300))
    line[100:110] = np.nan
    whole = ink(lambda painter: painting.curve(painter, line))
    in_runs = ink(lambda painter: [painter.drawPolyline(run) for run in painting.runs(line)])
    assert len(painting.runs(line)) > 2
    assert (whole - in_runs).max() < 0.2  # no seam
    assert abs(whole - in_runs).sum() < 0.005 * whole.sum()
