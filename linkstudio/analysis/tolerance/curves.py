"""The tolerance bands of plotted quantities, whichever machines they belong to."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from linkstudio.analysis.quantities import Quantity, Samples
from linkstudio.analysis.tolerance.subjects import quantity_subject
from linkstudio.analysis.tolerance.variation import Variation
from linkstudio.model.geometry import Flags, Floats
from linkstudio.progress import Progress, quiet


class CurveBands(NamedTuple):
    """How far a quantity may be off either way, in each sample."""

    worst_case: Floats
    statistical: Floats
    doubtful: Flags


def curve_bands(
    samples: Samples, quantities: Iterable[Quantity], progress: Progress = quiet
) -> dict[Quantity, CurveBands]:
    """For those that are positions, travels or angles."""
    subjects = {each: subject for each in quantities if (subject := quantity_subject(samples.design, each))}
    found = {}
    for done, (quantity, subject) in enumerate(subjects.items()):
        progress(done / len(subjects))
        variation = Variation(samples.study, subject, samples.motion)
        worst, statistical = variation.bands
        found[quantity] = CurveBands(worst, statistical, np.asarray(variation.doubtful | variation.is_loose))
    return found
