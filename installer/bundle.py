"""Build the self-contained desktop bundle for this system, in dist/."""

import platform
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement
from PySide6.QtGui import QIcon

from linkstudio import __version__
from linkstudio.render.startup import start

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
BUILD = ROOT / "build"
FOLDER = ROOT / "dist" / "LinkStudio"
ICON = ROOT / "resources" / "icons" / "linkstudio.svg"
_QT = """Qt and PySide6 are used under the GNU Lesser General Public License, version 3. They are separate shared
libraries in this folder, which you may replace. Their sources are published by The Qt Company, at code.qt.io.
The licence's text is system/common-licenses/LGPL-3 in the Linux bundle, and at gnu.org/licenses.
Of PyInstaller only the loader is here, which its licence's exception lets any program carry.
"""


def dependencies(name: str, seen: set[str]) -> Iterator[metadata.Distribution]:
    for requirement in map(Requirement, metadata.requires(name) or ()):
        wanted = not requirement.marker or requirement.marker.evaluate({"extra": ""})
        if wanted and requirement.name.lower() not in seen:
            seen.add(requirement.name.lower())
            yield metadata.distribution(requirement.name)
            yield from dependencies(requirement.name, seen)


def system_notices() -> list[Path]:
    """Of the libraries that came from Debian's packages, with the licences to which those notices refer."""
    if not shutil.which("dpkg"):
        return []
    patterns = [f"*/{library.name}" for library in (FOLDER / "_internal").glob("lib*.so*") if not library.is_symlink()]
    owners = subprocess.run(["dpkg", "-S", *patterns], capture_output=True, text=True, check=False).stdout
    notices = {Path("/usr/share/doc", line.partition(":")[0], "copyright") for line in owners.splitlines()}
    return [path for path in (*notices, *Path("/usr/share/common-licenses").iterdir()) if path.is_file()]


def licence_name(package: metadata.Distribution) -> str:
    """From the most exact of the three fields in which a package can state it."""
    about = package.metadata
    classifiers = [each for each in about.get_all("Classifier", []) if each.startswith("License")]
    classified = [each.rpartition(" :: ")[2] for each in classifiers]
    terms = about.get_all("License-Expression") or classified or about.get_all("License", ["see its folder"])
    return ", ".join(terms).splitlines()[0]


def is_notice(file: metadata.PackagePath) -> bool:
    return file.name.upper().startswith(("LICEN", "COPYING", "NOTICE", "METADATA")) or "licenses" in file.parts[:2]


def write_notices(folder: Path) -> None:
    lines = ["LinkStudio is bundled with these packages. Their notices are in the folders beside this file.", ""]
    files = {}
    for home in (sysconfig.get_path("stdlib"), sys.base_prefix):
        for path in Path(home).glob("LICENSE*"):
            files[f"Python/{path.name}"] = path
    for package in (*dependencies("linkstudio", set()), metadata.distribution("pyinstaller")):
        lines.append(f"{package.name} {package.version}: {licence_name(package)}")
        for file in filter(is_notice, package.files or ()):
            files[f"{package.name}/{'-'.join(file.parts[1:])}"] = Path(file.locate())
    for path in system_notices():
        files[f"system/{path.parent.name}/{path.name}"] = path
    for name, path in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, folder / name)
    (folder / "README.txt").write_text("\n".join([*lines, "", _QT]), encoding="utf-8")


def main() -> None:
    start(headless=True)
    BUILD.mkdir(exist_ok=True)
    QIcon(str(ICON)).pixmap(512).save(str(BUILD / "linkstudio.png"))
    specification = [str(HERE / "linkstudio.spec"), "--noconfirm", "--log-level", "WARN"]
    subprocess.run([sys.executable, "-m", "PyInstaller", *specification], cwd=ROOT, check=True)
    write_notices(FOLDER / "licences")
    name = str(FOLDER.with_name(f"LinkStudio-{__version__}-{platform.system().lower()}-{platform.machine().lower()}"))
    if sys.platform == "darwin":
        application = FOLDER.with_suffix(".app")
        shutil.copytree(FOLDER / "licences", application / "Contents" / "Resources" / "licences")
        subprocess.run(["codesign", "--force", "--deep", "--sign", "-", application], check=True)
        subprocess.run(["hdiutil", "create", "-ov", "-srcfolder", application, f"{name}.dmg"], check=True)
    elif sys.platform == "win32":
        subprocess.run(["iscc", f"/DVersion={__version__}", HERE / "windows.iss"], check=True)
    else:
        for path in (ICON, *(HERE / "linux").iterdir()):
            shutil.copy(path, FOLDER)
        print(shutil.make_archive(name, "gztar", FOLDER.parent, FOLDER.name))


if __name__ == "__main__":
    main()
