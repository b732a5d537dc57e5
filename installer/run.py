#!/usr/bin/env python3
"""Start LinkStudio from a checkout, making its environment first if need be.

python3 installer/run.py [ARGUMENTS]       open the window, or run a command such as simulate
python3 installer/run.py --test [PYTEST]   run the tests
python3 installer/run.py --check           run ruff, mypy and the import contract
python3 installer/run.py --benchmark       measure the speed
python3 installer/run.py --bundle          build the desktop bundle in dist/
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = ROOT / ".venv"
SCRIPTS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = str(SCRIPTS / "python")
CONSTRAINTS = ROOT / "installer" / "constraints.txt"

# Each job's extra dependencies, and its steps. The user's further arguments go to the last step.
JOBS = {
    "--test": ("test", [[PYTHON, "-m", "pytest", "-q", "-n", "auto", "--maxprocesses", "4"]]),
    "--check": (
        "check",
        [
            [PYTHON, "-m", "ruff", "check"],
            [PYTHON, "-m", "ruff", "format", "--check"],
            [str(SCRIPTS / "lint-imports")],
            [PYTHON, "-m", "mypy"],
        ],
    ),
    "--benchmark": ("benchmark", [[PYTHON, "-m", "tests.benchmarks"]]),
    "--bundle": ("bundle", [[PYTHON, str(ROOT / "installer" / "bundle.py")]]),
}


def prepare(extra: str) -> None:
    """Install the project into its environment, unless this very set of requirements is there already."""
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + CONSTRAINTS.read_bytes() + bytes(ROOT)).hexdigest()
    stamps = [ENVIRONMENT / f"installed-{name}" for name in {"app", extra or "app"}]
    if all(stamp.exists() and stamp.read_text() == wanted for stamp in stamps):
        return
    print(f"Preparing {ENVIRONMENT}. The first time, this takes a minute or two.", file=sys.stderr)
    if not any(SCRIPTS.glob("pip*")):
        try:
            venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
        except (OSError, subprocess.CalledProcessError, SystemExit):
            sys.exit("Python cannot make an environment. On Debian and Ubuntu: sudo apt-get install python3-venv")
    install = [PYTHON, "-m", "pip", "install", "-q", "--disable-pip-version-check", "-c", str(CONSTRAINTS)]
    if subprocess.call([*install, "-e", f".[{extra}]" if extra else "."], cwd=ROOT, stdout=sys.stderr):
        sys.exit("The dependencies could not be installed; pip says why above.")
    for stamp in stamps:
        stamp.write_text(wanted)


def provide_libraries(window: bool) -> None:
    """Install Qt's missing system libraries, as root or if the user agrees. Otherwise the program names them."""
    query = [PYTHON, "-m", "linkstudio.desktop", *["--window"] * window]
    line = subprocess.run(query, capture_output=True, text=True, check=False).stdout.strip()
    if not line:
        return
    print(f"Qt needs some system libraries:\n\n    {line}\n", file=sys.stderr)
    if os.geteuid() == 0 or (sys.stdin.isatty() and input("Run that now? [Y/n] ").strip().lower() in ("", "y", "yes")):
        subprocess.call(line, shell=True, stdout=sys.stderr, env={**os.environ, "DEBIAN_FRONTEND": "noninteractive"})


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 - this script is the one that an old Python may run
        sys.exit(f"LinkStudio needs Python 3.11 or newer; this is {sys.version.split()[0]}.")
    if not arguments or arguments[0] not in JOBS:
        prepare("")
        provide_libraries(window="DISPLAY" in os.environ)
        return subprocess.call([PYTHON, "-m", "linkstudio", *arguments])
    extra, steps = JOBS[arguments[0]]
    prepare(extra)
    provide_libraries(window=False)
    steps = [*steps[:-1], steps[-1] + arguments[1:]]
    return next((status for step in steps if (status := subprocess.call(step, cwd=ROOT))), 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
