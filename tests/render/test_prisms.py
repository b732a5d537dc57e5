"""The painter's order, against rays that are marched through the same prisms."""

import math

import numpy as np
import pytest
import shapely
from PySide6.QtGui import QColor, QImage, QPainter

from linkstudio.render.three_d.prisms import Prism, Projection, Rings

SIZE = 240
HUES = range(0, 360, 45)


def circle(centre, radius):
    return centre + radius * np.exp(1j * np.linspace(0, math.tau, 41))


def closed(*corners):
    return np.array([*corners, corners[0]], complex)


# Rings, bottom and top. A long bar lies beside short things, and a hook reaches round a post.
PRISMS = [
    ([closed(-80 - 60j, 80 - 60j, 80 + 60j, -80 + 60j), circle(-40, 25)], -40, -30),
    ([closed(-85 - 55j, 85 - 20j, 85 - 8j, -85 - 43j)], -25, 5),
    ([circle(-40, 9)], -50, 50),
    ([closed(10, 70, 70 + 55j, 10 + 55j, 10 + 43j, 58 + 43j, 58 + 12j, 10 + 12j)], -25, 15),
    ([circle(38 + 27j, 9)], -30, 30),
    ([circle(-40, 28), circle(-40, 16)], 10, 25),
    ([circle(60 - 45j, 12)], -25, -5),
    ([closed(-20 - 30j, 70 - 30j, 40 + 50j)], 32, 42),
]


def marched(turn, pitch, pixels):
    """The number of the first prism that each pixel's ray meets; -1 for none."""
    nearness = np.linspace(130, -130, 1300)[None]
    up = -pixels.imag[:, None]
    z = up * math.cos(pitch) + nearness * math.sin(pitch)
    places = (pixels.real[:, None] + 1j * (up * math.sin(pitch) - nearness * math.cos(pitch))) / turn
    hits = np.full(z.shape, -1)
    for number, (rings, bottom, top) in enumerate(PRISMS):
        outline, *holes = (np.column_stack([ring.real, ring.imag]) for ring in rings)
        within = (bottom < z) & (z < top)
        within[within] = shapely.contains_xy(shapely.Polygon(outline, holes), places[within].real, places[within].imag)
        hits[within] = number
    return hits[np.arange(len(pixels)), np.argmax(hits >= 0, axis=1)]


@pytest.mark.parametrize(
    ("yaw", "pitch"), [(0, 0.5), (1.1, 0.2), (2.5, -0.6), (math.pi / 2, 0), (4, 1.57), (5.3, -0.15)]
)
def test_each_pixel_shows_and_picks_the_nearest_prism(qapp, yaw, pitch):
    turn = np.exp(1j * yaw)
    rings = Rings([own for own, _, _ in PRISMS])
    bottoms, tops = np.array([heights for _, *heights in PRISMS], float).T
    projection = Projection(rings, (rings.points * turn).conjugate(), bottoms, tops, pitch)
    image = QImage(SIZE, SIZE, QImage.Format.Format_RGB32)
    image.fill(QColor("white"))
    with QPainter(image) as painter:
        painter.translate(SIZE / 2, SIZE / 2)
        projection.paint(painter, [Prism(QColor.fromHsv(hue, 255, 255).name()) for hue in HUES], QColor("white"))

    pixels = np.random.default_rng(1).integers(-80, 80, (250, 2)) @ np.array([1, 1j]) + (0.5 + 0.5j)
    nearest, *around = (marched(turn, pitch, pixels + step) for step in (0, 2 + 2j, 2 - 2j, -2 + 2j, -2 - 2j))
    is_plain = (nearest == around).all(axis=0)
    assert len(set(nearest[is_plain])) > 4
    for pixel, number in zip(pixels[is_plain], nearest[is_plain], strict=True):
        colour = image.pixelColor(int(pixel.real + SIZE / 2), int(pixel.imag + SIZE / 2))
        assert (round(colour.hue() / 45) % 8 if colour.saturation() else -1) == number
        assert projection.prism_at(pixel, [True] * len(PRISMS)) == (None if number < 0 else number)
