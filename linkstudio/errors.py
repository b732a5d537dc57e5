"""The errors that bad input raises. Each message names the cause and is fit to show to a user."""

from collections.abc import Iterable

__all__ = ["DesignError", "FileError", "LinkStudioError", "LinkStudioWarning", "TaskError"]


class LinkStudioError(ValueError):
    """Base of every error that is the input's fault and not the program's."""


class DesignError(LinkStudioError):
    """A design, or an edit of one, is impossible."""


class FileError(LinkStudioError):
    """A file cannot be read or written."""


class TaskError(LinkStudioError):
    """A synthesis task, or a formula in one, cannot be used."""


class LinkStudioWarning(UserWarning):
    """A file was read or a design mended, but something in it was left out."""


def listing(names: Iterable[str], most: int = 6) -> str:
    """Names as a sentence has them: ``a, b and c``, cut short after `most`."""
    items = list(names)
    if len(items) > most:
        items = [*items[: most - 1], f"{len(items) - most + 1} more"]
    if len(items) < 2:
        return "".join(items)
    return f"{', '.join(items[:-1])} and {items[-1]}"
