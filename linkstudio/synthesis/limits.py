"""What all tasks share: the limits on a linkage, and how a task's data is checked."""

from collections.abc import Mapping
from typing import Annotated, Any, TypeVar

import msgspec
import numpy as np

from linkstudio.errors import TaskError
from linkstudio.model.schema import convert

Number = Annotated[float, msgspec.Meta(ge=-1e12, le=1e12)]
Positive = Annotated[float, msgspec.Meta(gt=0, le=1e12)]
NotNegative = Annotated[float, msgspec.Meta(ge=0, le=1e12)]
MOST_ROWS = 100_000
T = TypeVar("T")


class Record(msgspec.Struct, frozen=True, forbid_unknown_fields=True, kw_only=True):
    pass


class Task(Record, frozen=True, kw_only=True):
    """`placement` is written by LinkStudio: it says how a design lies against the task that it carries."""

    task: str
    name: str = ""
    max_link_ratio: Annotated[float, msgspec.Meta(ge=1, le=1e6)] = 10.0
    min_transmission_angle: Annotated[float, msgspec.Meta(ge=0, lt=90)] = 0.0
    full_crank: bool = False
    seed: Annotated[int, msgspec.Meta(ge=0)] = 0
    placement: dict[str, Any] | None = None


def checked(data: Mapping[str, Any], kind: type[T]) -> T:
    return convert(plain(data), kind, "The task", TaskError)


def plain(data: Any) -> Any:
    """With tuples and NumPy's types as JSON has them."""
    if isinstance(data, Mapping):
        return {key: plain(value) for key, value in data.items()}
    if isinstance(data, np.ndarray | np.generic):
        return data.tolist()
    return [plain(item) for item in data] if isinstance(data, list | tuple) else data
