"""How Balance and Counterweights show what their proposals would change."""

from linkstudio.model.geometry import Floats
from linkstudio.model.units import Unit, figure
from linkstudio.render.charts.chart import Series

ON_TRIAL = "On trial: not yet inserted"


def change_words(unit: Unit, before: float, after: float) -> str:
    """Both are in SI units."""
    return f"{figure(before / unit.size, 3)} → {unit.after(figure(after / unit.size, 3))}"


def series_before(x: Floats, values: Floats, unit: Unit) -> Series:
    return Series(x, values / unit.size, "orange", "before", "dashed")


def series_after(x: Floats, values: Floats, unit: Unit) -> Series:
    return Series(x, values / unit.size, "blue", "after")
