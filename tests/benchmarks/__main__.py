"""Print every speed figure. Name groups to run only those: ``python -m tests.benchmarks engine window``."""

import os
import platform
import sys
from importlib import import_module

GROUPS = ("engine", "window", "synthesis", "circuits", "tables", "success")

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
for group in sys.argv[1:] or GROUPS:
    for work, figure, target in import_module(f"tests.benchmarks.{group}").measure():
        print(f"{work:<58} {figure:<52} {target}", flush=True)
