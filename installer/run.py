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
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = ROOT / ".venv"
SCRIPTS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = str(SCRIPTS / "python")
CONSTRAINTS = ROOT / "installer" / "constraints.txt"


class Job(NamedTuple):
    """`extra` names its dependencies in pyproject.toml. The user's further arguments go to the last of the `steps`."""

    extra: str
    steps: "list[list[str]]"  # quoted, so that an old Python gets as far as being told that it is too old


JOBS = {
    "--test": Job("test", [[PYTHON, "-m", "pytest", "-q", "-n", "auto", "--maxprocesses", "4", "--dist", "worksteal"]]),
    "--check": Job(
        "check",
        [
            [PYTHON, "-m", "ruff", "check"],
            [PYTHON, "-m", "ruff", "format", "--check"],
            [str(SCRIPTS / "lint-imports")],
            [PYTHON, "-m", "mypy"],
        ],
    ),
    "--benchmark": Job("benchmark", [[PYTHON, "-m", "tests.benchmarks"]]),
    "--bundle": Job("bundle", [[PYTHON, str(ROOT / "installer" / "bundle.py")]]),
}


def prepare(extra: str) -> None:
    """Install the project into its environment, unless this very set of requirements is there already."""
    requirements = (ROOT / "pyproject.toml").read_bytes() + CONSTRAINTS.read_bytes()
    wanted = hashlib.sha256(requirements + bytes(ROOT)).hexdigest()  # a checkout that has moved is installed again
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
    query = [PYTHON, "-m", "linkstudio.desktop"]
    if window:
        query.append("--window")
    line = subprocess.run(query, capture_output=True, text=True, check=False).stdout.strip()
    if not line:
        return
    print(f"Qt needs some system libraries:\n\n    {line}\n", file=sys.stderr)
    if os.geteuid() == 0 or user_agrees("Run that now?"):
        subprocess.call(line, shell=True, stdout=sys.stderr, env={**os.environ, "DEBIAN_FRONTEND": "noninteractive"})


def user_agrees(question: str) -> bool:
    if not sys.stdin.isatty():
        return False
    return input(f"{question} [Y/n] ").strip().lower() in ("", "y", "yes")


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 - this script is the one that an old Python may run
        sys.exit(f"LinkStudio needs Python 3.11 or newer; this is {sys.version.split()[0]}.")
    if not arguments or arguments[0] not in JOBS:
        prepare("")
        provide_libraries(window="DISPLAY" in os.environ)
        return subprocess.call([PYTHON, "-m", "linkstudio", *arguments])
    job = JOBS[arguments[0]]
    prepare(job.extra)
    provide_libraries(window=False)
    for step in job.steps[:-1]:
        status = subprocess.call(step, cwd=ROOT)
        if status:
            return status
    return subprocess.call(job.steps[-1] + arguments[1:], cwd=ROOT)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
