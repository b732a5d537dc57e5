"""What every kind of synthesis returns."""

from dataclasses import dataclass, field
from typing import Any

from linkstudio.model.schema import to_data
from linkstudio.model.spherical import AnyDesign

DRIVE_SPEED = 10.0  # rpm, of every result: slow enough to watch


@dataclass(frozen=True)
class Solution:
    """A design, drawn at the start of its task and carrying that task.

    `error` has ``max``, ``rms`` and ``unit``, measured on the design. `defects` are any of ``circuit``, ``branch``
    and ``order``. `details` are the further keys of ``linkstudio synth --json``. `unmet` has a sentence for each
    key of the task that the design does not meet.
    """

    design: AnyDesign
    error: dict[str, Any]
    defects: tuple[str, ...] = ()
    details: dict[str, Any] = field(default_factory=dict)
    unmet: dict[str, str] = field(default_factory=dict)

    def to_data(self) -> dict[str, Any]:
        verdicts = {"error": self.error, "defects": list(self.defects), "unmet": self.unmet}
        return {"design": to_data(self.design), **verdicts, **self.details}


@dataclass(frozen=True)
class Synthesis:
    """`solutions` are best first. If there are none, `message` says why and what to try."""

    solutions: list[Solution]
    message: str = ""
    details: dict[str, Any] = field(default_factory=dict)

    def to_data(self) -> dict[str, Any]:
        return {"solutions": [each.to_data() for each in self.solutions], "message": self.message, **self.details}
