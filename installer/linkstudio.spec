# PyInstaller's specification, for every system. `bundle.py` runs it, after making the icons and notices in build/.
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_submodules

from linkstudio import __version__

ROOT = Path(SPECPATH).parent
ICON = str(ROOT / "build" / "linkstudio.png")

analysis = Analysis(
    [str(ROOT / "linkstudio" / "__main__.py")],
    pathex=[str(ROOT)],
    datas=[(str(ROOT / "resources"), "linkstudio/resources")],
    hiddenimports=collect_submodules("linkstudio"),  # commands, panels and readers are imported by name
    excludes=["tkinter", "matplotlib", "numba", "llvmlite", "pytest", "hypothesis", "mypy", "readline", "setuptools"],
)
archive = PYZ(analysis.pure)
# Windows and macOS need a program without a console to start from the desktop.
consoles = {"win32": {"linkstudio": True, "linkstudiow": False}, "darwin": {"linkstudio": False}}
programs = [
    EXE(archive, analysis.scripts, exclude_binaries=True, name=name, console=console, icon=ICON if sys.platform in consoles else None)
    for name, console in consoles.get(sys.platform, {"linkstudio": True}).items()
]
folder = COLLECT(*programs, analysis.binaries, analysis.datas, name="LinkStudio")

if sys.platform == "darwin":
    document = {"CFBundleTypeName": "LinkStudio design", "CFBundleTypeExtensions": ["linkstudio"], "CFBundleTypeRole": "Editor"}
    BUNDLE(folder, name="LinkStudio.app", icon=ICON, version=__version__, info_plist={"CFBundleDocumentTypes": [document]})
