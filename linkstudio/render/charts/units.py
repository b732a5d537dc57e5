"""The units in which charts and tables give a study's values."""

from linkstudio.analysis.fourbar.quality import Quality
from linkstudio.analysis.study import PlanarStudy, Study


def length_unit(study: Study) -> str:
    return study.design.units if isinstance(study, PlanarStudy) else "radii"


def ratio_units(quality: Quality, length: str) -> tuple[str, str]:
    """Of the output and of the input, in a velocity ratio."""
    output = "rad" if quality.chain.turns(quality.output) else length
    driven = "rad" if quality.chain.turns(quality.driven) else length
    return output, driven
