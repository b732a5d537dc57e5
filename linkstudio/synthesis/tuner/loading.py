"""What becomes of masses and loads when a sketch is tuned.

A drag carries them in the frame of their link's axis. If that is a short arm of a long link, a search would swing it
round, only to turn a force out of the way or to move a mass off its link. So here they go with the link as a whole.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from linkstudio.model.carrying import Loading, reshaped_loading
from linkstudio.model.design import GROUND, Design
from linkstudio.model.seating import hub


def tuned_loading(design: Design, places: Mapping[str, complex]) -> Loading:
    """A plate's centre of mass follows the similarity that fits its points best. A force that follows its link keeps
    its angle to the line from the link's pivot."""
    loading = reshaped_loading(design, places)
    for link, mass in design.masses.items():
        held = design.links[link]
        was, now = (np.array([at[point] for point in held]) for at in (design.at, places))
        spread = was - was.mean()
        if mass.centre and link != GROUND and len(held) > 2 and spread.any() and (was != now).any():
            factor = np.vdot(spread, now - now.mean()) / np.vdot(spread, spread)
            centre = complex(now.mean() + factor * (complex(*mass.centre) - was.mean()))
            loading["masses"][link] = replace(mass, centre=(centre.real, centre.imag))
    for name, load in design.loads.items():
        pivot = hub(design, load.link)
        if load.follows and load.force and load.point and pivot and not design.coincide(pivot, load.point):
            turn = (places[load.point] - places[pivot]) / (design.at[load.point] - design.at[pivot]) or 1
            force = complex(*load.force) * turn / abs(turn)
            loading["loads"][name] = replace(load, force=(force.real, force.imag))
    return loading
