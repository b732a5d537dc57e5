"""How long work says how far it has come."""

from typing import Any, Protocol


class Progress(Protocol):
    def __call__(self, fraction: float, partial: Any = None) -> None:
        """`partial` is a result so far, if there is one. To cancel the work, raise an exception here."""


def quiet(fraction: float, partial: Any = None) -> None:
    """The `Progress` that tells nobody."""


def share(progress: Progress, start: float, end: float) -> Progress:
    """The progress of a part of the work."""
    return lambda fraction, partial=None: progress(start + fraction * (end - start))
