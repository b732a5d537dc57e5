import math

import pytest

from linkstudio.errors import LinkStudioError
from linkstudio.gui.amounts import amount


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("25 rad/s", "rpm", 25 * 30 / math.pi),
        ("25rad/sec", "°/s", math.degrees(25)),
        ("2 Hz", "rpm", 120),
        ("60 RPM", "rad/s", 2 * math.pi),
        ("15 rad/s²", "°/s²", math.degrees(15)),
        ("15 rad/s^2", "rad/s²", 15),
        ("15 rad/s/s", "rad/s²", 15),
        ("10 rpm/s", "°/s²", 60),
        ("3 m/min", "mm/s", 50),
        ("2 in", "mm", 50.8),
        ('2"', "cm", 5.08),
        ("1 1/2 in", "mm", 38.1),
        ("-1 1/2", "in", -1.5),
        ("1½ in", "in", 1.5),
        ("5' 3 1/2\"", "in", 63.5),
        ("-5 ft 3 in", "in", -63),
        ("1 in + 2 mm", "mm", 27.4),
        ("10 + 2 mm", "mm", 12),
        ("2 in / 4", "mm", 12.7),
        ("sqrt((3 cm)^2 + (4 cm)^2)", "mm", 50),
        ("1,5", "mm", 1.5),
        ("1e-3 m", "mm", 1),
        ("30°", "°", 30),
        ("30° 15'", "°", 30.25),
        ("pi/6 rad", "°", 30),
        ("0.5 * 180/pi", "°", math.degrees(0.5)),
        ("deg(0.5)", "°", math.degrees(0.5)),
        ("500 ms", "s", 0.5),
        ("2 sec", "s", 2),
        ("pi/2", "", math.pi / 2),
        ("log10(100)", "", 2),
        ("40*cos(60)", "mm", 20),
        ("40 cos(60°)", "mm", 20),
        ("2 in * sin 30", "mm", 25.4),
        ("pi * cos(60)", "mm", math.pi / 2),
        ("cos(pi/3)", "", 0.5),
        ("cos(1 rad)", "", math.cos(1)),
        ("cos(rad(60))", "", 0.5),
        ("cos(30° + 30)", "", 0.5),
        ("atan(1)", "°", 45),
        ("atan(1) * 180/pi", "°", 45),
        ("cos(atan(3/4))", "", 0.8),
        ("pi * cos(atan(3/4))", "", 0.8 * math.pi),
    ],
)
def test_a_field_takes_units(text, unit, value):
    assert amount(text, unit) == pytest.approx(value)


@pytest.mark.parametrize(
    ("text", "unit", "words"),
    [
        ("30°", "mm", "is a length, but ° is the unit of an angle"),
        ("25 rad", "rpm", "is an angular speed, but rad is the unit of an angle"),
        ("2 in", "", "is a plain number, but in is the unit of a length"),
        ("2 furlongs", "mm", "'furlongs' is not a unit"),
        ("10 + 2 in", "mm", "each term"),
        ("2 in * 3 in", "mm", "each term"),
        ("2 mm^2", "mm", "power"),
        ("1-1/2 in", "mm", "sum or a difference"),
        ("pi/2", "°", "type pi/2 rad"),
        ("", "mm", "must be a number"),
        ("mm", "mm", "must be a number"),
        ("2x", "mm", "must be a number"),
        ("1/0", "mm", "must be a number"),
        ("acos(2)", "°", "must be a number"),
        ("cos(", "", "must be a number"),
    ],
)
def test_a_wrong_amount_is_named(text, unit, words):
    with pytest.raises(LinkStudioError, match=r"^Width .*" + words):
        amount(text, unit, "Width")
