"""A view that has room for the arrows and labels of forces, whose size is in pixels."""

import numpy as np

from linkstudio.analysis.study import PlanarStudy, Study
from linkstudio.model.geometry import Complexes
from linkstudio.render.sketch.camera import Camera

_LABEL_REACH = (125, 85)  # pixels across and down, from a force's point to the end of its label
_MOST_SHARE = 0.25  # of a small view goes to one label
_ROUNDS = 3  # each makes room at the scale that the last one left


def framed(study: Study, points: Complexes, width: float, height: float, margin: float = 56.0) -> Camera:
    """As `Camera.fitting`, and with each force's label in view all through the motion."""
    camera = Camera.fitting(points, width, height, margin)
    if not isinstance(study, PlanarStudy):
        return camera
    across, down = (
        max(min(reach, _MOST_SHARE * room) - margin, 0)
        for reach, room in zip(_LABEL_REACH, (width, height), strict=True)
    )
    arrows = []
    for load in study.design.loads.values():
        if load.point and load.force and (force := complex(*load.force)):
            lap = study.machines.lap
            start = np.ravel(lap.point(load.point))
            way = force / abs(force)
            ways = np.ravel(lap.carry(load.link, study.design.at[load.point] + way)) - start if load.follows else way
            arrows.append((start, across * ways.real + 1j * down * ways.imag))
    for _ in range(_ROUNDS if arrows else 0):
        ends = [start + pixels / camera.scale for start, pixels in arrows]
        camera = Camera.fitting(np.concatenate([points, *ends]), width, height, margin)
    return camera
