"""LinkStudio: draw, animate, analyse and synthesise linkages.

The names in `__all__` are the public interface; `docs/python.md` describes them. Each is imported when it is first
used, and none but `export` ever imports Qt.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from linkstudio.analysis.circuits.assembling import Assemblies, Assembly, Circuit, assemblies
    from linkstudio.analysis.circuits.tracing import CriticalPoint, Trace, Zone, trace
    from linkstudio.analysis.fourbar.derivation import derive
    from linkstudio.analysis.mending.mend import mend
    from linkstudio.analysis.summary import analyze
    from linkstudio.errors import DesignError, FileError, LinkStudioError, LinkStudioWarning, TaskError
    from linkstudio.exports.export import export
    from linkstudio.files.designs import dumps, load, loads, save
    from linkstudio.files.gallery import example, examples
    from linkstudio.files.tables import Table, read_table
    from linkstudio.files.tasks import load_task
    from linkstudio.kinematics.arms import Arm
    from linkstudio.kinematics.centres import centrodes, envelope, instant_centres
    from linkstudio.kinematics.locking import add_constraints
    from linkstudio.kinematics.motion import Motion, SphericalMotion, simulate
    from linkstudio.kinematics.reshape import set_length
    from linkstudio.model.design import Constraint, Design, Drive, Slide, Underlay
    from linkstudio.model.spherical import SphericalDesign
    from linkstudio.synthesis.related_linkages import add_driver, cognates
    from linkstudio.synthesis.result import Solution, Synthesis
    from linkstudio.synthesis.tasks import synthesise

__version__ = "0.1.0"
__all__ = [
    "Arm",
    "Assemblies",
    "Assembly",
    "Circuit",
    "Constraint",
    "CriticalPoint",
    "Design",
    "DesignError",
    "Drive",
    "FileError",
    "LinkStudioError",
    "LinkStudioWarning",
    "Motion",
    "Slide",
    "Solution",
    "SphericalDesign",
    "SphericalMotion",
    "Synthesis",
    "Table",
    "TaskError",
    "Trace",
    "Underlay",
    "Zone",
    "add_constraints",
    "add_driver",
    "analyze",
    "assemblies",
    "centrodes",
    "cognates",
    "derive",
    "dumps",
    "envelope",
    "example",
    "examples",
    "export",
    "instant_centres",
    "load",
    "load_task",
    "loads",
    "mend",
    "read_table",
    "save",
    "set_length",
    "simulate",
    "synthesise",
    "trace",
]

_HOMES = {
    "analysis.circuits.tracing": ["CriticalPoint", "Trace", "Zone", "trace"],
    "analysis.circuits.assembling": ["Assemblies", "Assembly", "Circuit", "assemblies"],
    "synthesis.related_linkages": ["cognates", "add_driver"],
    "files.tables": ["Table", "read_table"],
    "files.tasks": ["load_task"],
    "synthesis.result": ["Solution", "Synthesis"],
    "synthesis.tasks": ["synthesise"],
    "analysis.fourbar.derivation": ["derive"],
    "kinematics.centres": ["centrodes", "envelope", "instant_centres"],
    "kinematics.arms": ["Arm"],
    "analysis.mending.mend": ["mend"],
    "model.spherical": ["SphericalDesign"],
    "analysis.summary": ["analyze"],
    "errors": ["DesignError", "FileError", "LinkStudioError", "LinkStudioWarning", "TaskError"],
    "exports.export": ["export"],
    "files.designs": ["dumps", "load", "loads", "save"],
    "files.gallery": ["example", "examples"],
    "kinematics.motion": ["SphericalMotion", "Motion", "simulate"],
    "kinematics.locking": ["add_constraints"],
    "kinematics.reshape": ["set_length"],
    "model.design": ["Constraint", "Design", "Drive", "Slide", "Underlay"],
}


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{home}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
