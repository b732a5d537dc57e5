"""LinkStudio: draw, animate, analyse and synthesise linkages.

The public names are listed in the stub `__init__.pyi`, and `docs/python.md` describes them. Each is imported when it
is first used, and none but `export` ever imports Qt.
"""

import ast
from importlib import import_module
from pathlib import Path

__version__ = "0.1.0"


def _public_names() -> dict[str, str]:
    """Each name that the stub imports, and the module that it comes from."""
    stub = Path(__file__).with_name("__init__.pyi").read_text(encoding="utf-8")
    imports = [line for line in ast.parse(stub).body if isinstance(line, ast.ImportFrom)]
    return {alias.name: str(line.module) for line in imports for alias in line.names}


_MODULE_OF = _public_names()
__all__ = sorted(_MODULE_OF)


def __getattr__(name: str) -> object:
    if name not in _MODULE_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_MODULE_OF[name]), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
