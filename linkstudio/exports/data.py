"""The exports that need no painter."""

from __future__ import annotations

from linkstudio.analysis.study import Study
from linkstudio.exports import cutting, tables
from linkstudio.exports.request import Settings
from linkstudio.model.spherical import planar
from linkstudio.progress import Progress


def is_data(view: str, suffix: str) -> bool:
    return suffix in (".csv", ".xlsx", ".dxf") or (view, suffix) == ("parts", ".svg")


def data_file(study: Study, view: str, suffix: str, settings: Settings, progress: Progress) -> bytes:
    if suffix in (".csv", ".xlsx"):
        return tables.sheet(study, view, suffix, settings.steps, progress)
    planar(study.subject, "A drawing for CAD or for cutting")
    return cutting.dxf(study.machines, view, settings) if suffix == ".dxf" else cutting.svg(study.machines, settings)
