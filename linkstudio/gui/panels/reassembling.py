"""When a click on a plot of all the circuits takes the linkage apart."""

from linkstudio.render.charts.plot import Gesture

_REACH = 12  # pixels from another circuit, within which a click is on it
_LEAD = 6  # pixels by which that must be nearer than the drawn circuit, which a click prefers where they cross


def asks_to_reassemble(gesture: Gesture, done: bool, to_drawn: float, to_any: float) -> bool:
    """The distances are in pixels: to the drawn circuit, and to the nearest of all the circuits."""
    if not done or gesture is not Gesture.CONTROL_CLICK:
        return False
    return to_any < _REACH and to_any < to_drawn - _LEAD
