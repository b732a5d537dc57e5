"""The measures by which a sketch can be tuned, with their names and units."""

from typing import NamedTuple

from linkstudio.analysis.measures.metrics import OF_DRIVES, OF_MEASURES, Metric, MetricKind, metrics
from linkstudio.analysis.study import study_of
from linkstudio.errors import TaskError, listing
from linkstudio.model.design import Design

TIME_RATIOS = (MetricKind.SWING_TIME_RATIO, MetricKind.STROKE_TIME_RATIO)
_ANGLES = (
    MetricKind.SWING,
    MetricKind.LEAST_TRANSMISSION,
    MetricKind.GREATEST_TRANSMISSION,
    MetricKind.WORST_TRANSMISSION,
    MetricKind.PRESSURE_ANGLE,
)


class Tunable(NamedTuple):
    """A goal or a limit names it by `measure` and `of`. Its `value` is that of the sketch as it is, in `unit`."""

    measure: str
    of: str
    label: str
    unit: str
    value: float


def tunable_measures(design: Design) -> list[Tunable]:
    """All that a sketch has, in its own units: those of one part together, and the parts in the sketch's order."""
    found = metrics(study_of(design))
    parts = list(dict.fromkeys(metric.of for metric in found))
    ordered = sorted(found, key=lambda metric: parts.index(metric.of))
    return [
        Tunable(each.kind.value, each.of, label_of(design, each), unit_of(design, each), found[each])
        for each in ordered
    ]


def metric_named(design: Design, measure: str, of: str) -> Metric:
    """A plain ``time ratio`` is that of a slide's stroke or a link's swing, whichever `of` names."""
    if measure == "time ratio":
        return Metric(MetricKind.STROKE_TIME_RATIO if of in design.slides else MetricKind.SWING_TIME_RATIO, of)
    known = {kind.value.lower(): kind for kind in MetricKind}
    if measure.lower() not in known:
        raise TaskError(f"There is no measure {measure[:40]!r}. There are: {listing(known, len(known))}.")
    return Metric(known[measure.lower()], of)


def label_of(design: Design, metric: Metric) -> str:
    """Such as ``stride of F``."""
    kind, of = metric
    if not of:
        return kind.value
    if kind in TIME_RATIOS:
        return f"time ratio of {of}"
    if kind in OF_DRIVES and _pushes(design, of):
        return f"{kind.value.replace('torque', 'force')} of {of}"
    if kind in (MetricKind.LEAST, MetricKind.GREATEST):
        return f"{kind.value} {of}"
    return f"{kind.value} {'at' if 'angle' in kind.value else 'of'} {of}"


def unit_of(design: Design, metric: Metric) -> str:
    """Empty for a ratio."""
    kind, of = metric
    if kind in TIME_RATIOS:
        return ""
    if kind in OF_DRIVES:
        return "N" if _pushes(design, of) else "N·m"
    is_own_angle = kind in OF_MEASURES and of in design.measures and design.measures[of].kind == "angle"
    return "°" if is_own_angle or kind in _ANGLES else design.units


def with_unit(value: float, unit: str) -> str:
    return f"{value:.4g}{unit}" if unit in ("", "°") else f"{value:.4g} {unit}"


def _pushes(design: Design, name: str) -> bool:
    return any(drive.slide == name for drive in design.drives)
