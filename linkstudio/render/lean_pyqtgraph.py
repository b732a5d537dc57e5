"""Import pyqtgraph so that each of its widgets, and each of Qt's classes, is set up only when it is first used.

As it comes, it imports some sixty widgets and touches every class of Qt, which takes a fifth of the window's start.
"""

import builtins
import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module, util
from types import ModuleType, SimpleNamespace
from typing import Any

from PySide6 import QtCore, QtGui, QtWidgets

_PUT_OFF = ("graphicsItems.", "widgets.", "imageview")


def import_pyqtgraph() -> None:
    """Afterwards `import pyqtgraph` gives the usual package, with the usual names."""
    if "pyqtgraph" in sys.modules:
        return
    put_off: list[str] = []
    stand_ins: list[str] = []

    def import_or_put_off(module: str, scope: Any, inner: Any, names: Sequence[str], level: int) -> object:
        if not (level == 1 and module.startswith(_PUT_OFF)):
            return builtins.__import__(module, scope, inner, names, level)
        put_off.append(f"pyqtgraph.{module}")
        stand_ins.extend(name for name in names if name != "*")
        return SimpleNamespace(__all__=[], **dict.fromkeys(names))

    package = _empty_module("pyqtgraph")
    _share_qt()
    own_builtins = vars(builtins) | {"__import__": import_or_put_off}
    _run(package, __builtins__=own_builtins)
    own_builtins.update(vars(builtins))
    for name in stand_ins:
        del vars(package)[name]
    vars(package)["__getattr__"] = partial(_find, package, put_off)


def _share_qt() -> None:
    """pyqtgraph copies all that `dir` finds in Qt's modules into three of its own. Here it is given Qt's themselves."""
    for module in (QtCore, QtGui, QtWidgets):
        sys.modules[module.__name__.replace("PySide6", "pyqtgraph.Qt")] = module
    qt = _empty_module("pyqtgraph.Qt")
    _run(qt, dir=lambda _: [])
    vars(sys.modules["pyqtgraph"])["Qt"] = qt


def _find(package: ModuleType, modules: Sequence[str], name: str) -> object:
    """A class that was put off. Most are in a module of their own name."""
    if name[0].isupper():
        for module in sorted(modules, key=lambda module: not module.endswith(f".{name}")):
            found = vars(import_module(module)).get(name)
            if found is not None:
                vars(package)[name] = found
                return found
    raise AttributeError(f"module 'pyqtgraph' has no attribute {name!r}")


def _empty_module(name: str) -> ModuleType:
    spec = util.find_spec(name)
    assert spec
    sys.modules[name] = util.module_from_spec(spec)
    return sys.modules[name]


def _run(module: ModuleType, **given: object) -> None:
    """Run a module's code, with some names defined beforehand."""
    assert module.__spec__
    assert module.__spec__.loader
    vars(module).update(given)
    module.__spec__.loader.exec_module(module)
