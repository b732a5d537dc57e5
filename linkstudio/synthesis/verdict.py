"""How well a design does the task that it carries, as it is now."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from linkstudio.errors import LinkStudioError
from linkstudio.model.arrange import parts
from linkstudio.study import Study
from linkstudio.synthesis.function.measuring import Fit, fits
from linkstudio.synthesis.tasks import validate


class Verdict(NamedTuple):
    """`kind` is the task's, and empty if the task cannot be read."""

    kind: str
    summary: str
    fits: Sequence[Fit] = ()


@lru_cache(8)
def verdict(study: Study) -> Verdict | None:
    """In a sketch of several mechanisms, the task belongs to the last four-bar."""
    if not (task := study.subject.task):
        return None
    kind = ""
    try:
        validate(task)
        kind = task["task"]
        studies = [study] if study.architecture else [Study(part) for part in reversed(parts(study.design))]
        return _function(fits(task, next((each for each in studies if each.chain), study), 401))
    except LinkStudioError as error:
        return Verdict(kind, str(error))


def _function(measured: list[Fit]) -> Verdict:
    lines = [
        "Error at most {max:.4g} {unit}, RMS {rms:.4g} {unit}.".format(**fit.figures()).replace(" °", "°")
        if fit.assembles
        else "The linkage no longer assembles over the whole range."
        for fit in measured
    ]
    return Verdict("function", "\n".join(lines), measured)
