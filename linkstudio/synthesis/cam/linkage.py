"""The task of a linkage that is to do what a cam does."""

from collections.abc import Mapping
from typing import Any

_LINKS = 6  # the fewest that can dwell
_TRANSMISSION_ANGLE = 30  # degrees


def linkage_task(cam: Mapping[str, Any]) -> dict[str, Any]:
    """A function task with the cam's steps. A slider stands for a sliding follower, and a rocker for a swinging one."""
    return {
        "task": "function",
        "units": cam.get("units", "mm"),
        "architecture": "4R" if cam.get("pivot_distance") else "RRRP",
        "method": "minimax",
        "functions": [{"steps": cam["steps"], "start": cam.get("start", 0.0)}],
        "min_transmission_angle": _TRANSMISSION_ANGLE,
        "links": _LINKS,
    }
