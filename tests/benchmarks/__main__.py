"""Print every speed figure. Name groups to run only those: ``python -m tests.benchmarks engine window``."""

import compileall
import os
import platform
import sys
from importlib import import_module
from pathlib import Path

import linkstudio

GROUPS = (
    "engine",
    "forces",
    "window",
    "holds",
    "synthesis",
    "larger",
    "circuits",
    "tables",
    "success",
    "special",
    "endurance",
    "making",
)

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
compileall.compile_dir(Path(linkstudio.__file__).parent, quiet=1)  # as pip has done for every other package
print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
for group in sys.argv[1:] or GROUPS:
    for work, figure, target in import_module(f"tests.benchmarks.{group}").measure():
        print(f"{work:<58} {figure:<52} {target}", flush=True)
