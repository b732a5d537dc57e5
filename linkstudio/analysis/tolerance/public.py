"""`tolerance`: how errors of making move a point or a measure."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from linkstudio.analysis.study import study_of
from linkstudio.analysis.tolerance import wording
from linkstudio.analysis.tolerance.builds import Builds, random_builds
from linkstudio.analysis.tolerance.stretch import Stretch, stretch_lines, stretch_of
from linkstudio.analysis.tolerance.subjects import measure_subject, point_subject, usual_subject
from linkstudio.analysis.tolerance.variation import Contribution, Variation
from linkstudio.errors import DesignError
from linkstudio.kinematics.motion import Numbers, Travels, simulate
from linkstudio.model.features import features_of
from linkstudio.model.geometry import Complexes, Flags, Floats
from linkstudio.model.spherical import AnyDesign, planar
from linkstudio.progress import Progress, quiet


@dataclass(frozen=True, eq=False)
class ToleranceAnalysis:
    """Arrays have a row for each pose, with x and y for a point, and NaN where there is no value. A number of the
    whole motion has one row. `builds` are those of the whole motion, whatever the poses. With a `stretch`, the
    ranking and the headlines are of that alone."""

    variation: Variation
    builds: Builds | None = None
    stretch: Stretch | None = None

    def _rows(self, values: Complexes) -> Floats:
        if not self.variation.subject.is_point:
            return values.real
        return np.where(np.isnan(values)[:, None], np.nan, np.column_stack([values.real, values.imag]))

    @property
    def input(self) -> Floats:
        return np.full(1, np.nan) if self.variation.subject.reduce else self.variation.motion.input

    @property
    def nominal(self) -> Floats:
        return self._rows(self.variation.nominal)

    @property
    def sensitivity(self) -> dict[str, Floats]:
        """By the key of each dimension: the change for each unit or degree of it. Other machines' have none."""
        variation = self.variation
        others = [feature for feature in features_of(variation.design) if feature.kind != "clearance"]
        slopes = dict.fromkeys(others, 0 * variation.nominal) | variation.sensitivity
        return {feature.key: self._rows(values) for feature, values in slopes.items()}

    @property
    def ranking(self) -> list[Contribution]:
        return self.ranked.ranking

    @property
    def ranked(self) -> Variation:
        return self.stretch.variation if self.stretch else self.variation

    @property
    def headlines(self) -> list[str]:
        return stretch_lines(self.variation, self.stretch) if self.stretch else [wording.headline(self.variation)]

    @property
    def worst_case(self) -> Floats:
        return self.variation.bands.worst_case

    @property
    def statistical(self) -> Floats:
        return self.variation.bands.statistical

    @property
    def _builds_in_these_poses(self) -> Builds | None:
        return self.builds if self.variation.is_whole else None

    @property
    def doubtful(self) -> Flags:
        builds = self._builds_in_these_poses
        return self.variation.doubtful if builds is None else self.variation.doubtful | builds.doubtful

    @property
    def warnings(self) -> list[str]:
        return list(wording.warnings(self.variation, self._builds_in_these_poses))

    @property
    def notes(self) -> list[str]:
        """The warnings, and then what has been chosen or assumed."""
        findings = [finding.message for finding in self.variation.motion.findings]
        return [*findings, *self.warnings, *wording.remarks(self.variation)]

    @property
    def summary(self) -> list[str]:
        lines = self.headlines
        if self.builds:
            lines += [wording.builds_line(self.builds), wording.coverage_line(self.variation, self.builds)]
        return [line for line in lines if line]


def tolerance(
    design: AnyDesign,
    point: str | None = None,
    measure: str | None = None,
    *,
    steps: int | None = None,
    at: Travels | None = None,
    times: Numbers | None = None,
    input_range: Sequence[float] | None = None,
    builds: int = 0,
    seed: int = 0,
    progress: Progress = quiet,
) -> ToleranceAnalysis:
    """How much each dimension moves a `point` or a `measure`, and the bands that the design's tolerances give.

    A measure goes by its title, such as ``rocker angle`` or ``swing of rocker``. With neither, it is the first traced
    point or else the output. The poses are as in `simulate`, or else the whole motion.
    With an `input_range`, a start and an end as the plots read them, the ranking and the summary are of that part of
    the motion alone. So many random `builds` are tried.
    """
    sketch = planar(design, "A tolerance analysis")
    study = study_of(sketch)
    if point is not None and measure is not None:
        raise DesignError("Give either a point or a measure, not both.")
    if input_range is not None and len(input_range) != 2:
        raise DesignError("A range is two numbers: its start and its end.")
    if input_range is not None and (at is not None or times is not None):
        raise DesignError("Give either a range or single inputs or times, not both.")
    if steps is not None and not (steps == int(steps) and 4 <= steps <= 20_000):
        raise DesignError(f"The number of steps is {steps}; it must be a whole number from 4 to 20000.")
    if point is not None:
        subject = point_subject(sketch, point)
    elif measure is not None:
        subject = measure_subject(study, measure)
    else:
        subject = usual_subject(study)
    motion = None if at is None and times is None else simulate(sketch, at=at, times=times)
    if motion is not None and subject.reduce:
        raise DesignError(f"The {subject.title} is a number of the whole motion, so it takes no inputs or times.")
    variation = Variation(study, subject, motion, steps)
    stretch = None if input_range is None else stretch_of(study, variation, *input_range)
    if not builds:
        return ToleranceAnalysis(variation, stretch=stretch)
    whole = variation if variation.is_whole else Variation(study, subject)
    return ToleranceAnalysis(variation, random_builds(whole, builds, seed, progress), stretch)
