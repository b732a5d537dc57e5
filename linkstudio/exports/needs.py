"""What a view needs of a design, whether it is exported as a picture or as a table."""

from __future__ import annotations

from linkstudio.analysis.fourbar.chains import Chain
from linkstudio.analysis.fourbar.quality import Quality
from linkstudio.analysis.study import Study
from linkstudio.errors import FileError
from linkstudio.synthesis.verdict import Verdict, verdict


def chain(study: Study) -> Chain:
    if not study.chain:
        raise FileError(study.flaw or "Only a four-bar has IO curves: one loop of four joints.")
    return study.chain


def quality(study: Study) -> Quality:
    if not study.quality:
        raise FileError(study.flaw or "Only a four-bar that moves has a transmission angle.")
    return study.quality


def errors(study: Study) -> Verdict:
    if not (found := verdict(study)) or not (found.fits or found.misses):
        raise FileError(found.summary if found else "The design carries no synthesis task.")
    return found
