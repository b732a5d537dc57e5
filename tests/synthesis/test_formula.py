import math

import pytest

from linkstudio import TaskError
from linkstudio.synthesis.formula import Formula

AT_TWO = {
    "y = 2x^2": 8,
    "f(x) = -x**2": -4,
    "2^-x": 0.25,
    "2^x^3": 256,
    "ln x + log10(50x)": math.log(2) + 2,
    "sin(πx/4)": 1,
    "sin 2x cos x": math.sin(4) * math.cos(2),
    "(x+1)(x−3)": -3,
    "x² × √(8x)": 16,
    "|1 - x|": 1,
    "1e-1x + e^x": 0.2 + math.exp(2),
    "sin(15° x)": 0.5,
}


@pytest.mark.parametrize("text", AT_TWO)
def test_what_people_type(text):
    assert Formula(text)(2) == pytest.approx(AT_TWO[text])


@pytest.mark.parametrize(
    ("text", "ends", "words"),
    [
        ("__import__('os')", (0, 1), "__import__"),
        ("x.real", (0, 1), "character"),
        ("(x + 1", (0, 1), "ends, where a closing"),
        ("1,5x", (0, 1), "decimals with a point"),
        ("(" * 99 + "x" + ")" * 99, (0, 1), "nested"),
        ("x+" * 999, (0, 1), "limit"),
        ("9^9^9 x", (1, 2), "too large"),
        ("sqrt(x)", (-1, 1), "undefined at x = -1"),
        ("tan x", (0, 2), "x = 1.5708"),
        ("ln|x - 0.3337|", (0, 1), "x = 0.3337"),
        ("x - x + 3", (0, 1), "constant"),
        ("x", (1, 1), "empty"),
    ],
)
def test_refusals_say_where(text, ends, words):
    with pytest.raises(TaskError, match=words):
        Formula(text).check(*ends)


def test_an_angle_that_looks_like_degrees_is_pointed_out():
    assert "reaches 90" in Formula("sin(x)").slip(0, 90)
    assert "cos(30°)" in Formula("x * cos(30)").slip(0, 1)
    assert Formula("cos(30)")(0) == pytest.approx(math.cos(30))
    assert Formula("sin(x°) + cos(60°)")(30) == pytest.approx(1)
    assert not Formula("sin(x°) + cos(60°)").slip(0, 90)
    assert not Formula("sin(2 pi x)").slip(0, 1)
