# PyInstaller's specification, for every system. `bundle.py` runs it, after making the icons and notices in build/.
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, collect_submodules

from linkstudio import __version__

ROOT = Path(SPECPATH).parent
ICON = str(ROOT / "build" / "linkstudio.png")

analysis = Analysis(
    [str(ROOT / "installer" / "entry.py")],
    pathex=[str(ROOT)],
    datas=[
        (str(ROOT / "resources"), "linkstudio/resources"),
        (str(ROOT / "docs"), "linkstudio/docs"),  # the Help menu's manual
        (str(ROOT / "linkstudio" / "__init__.pyi"), "linkstudio"),  # the list of public names, read at every start
        *collect_data_files("qtawesome", includes=["fonts/phosphor*"]),  # the icons
    ],
    hiddenimports=collect_submodules("linkstudio"),  # the public names are imported through that list
    excludes=[
        *("tkinter", "matplotlib", "numba", "llvmlite", "pytest", "hypothesis", "mypy", "readline", "setuptools"),
        "OCP",  # the extra `step`, which would double the bundle
    ],
)
archive = PYZ(analysis.pure)
# Windows and macOS need a program without a console to start from the desktop.
if sys.platform == "win32":
    has_console = {"linkstudio": True, "linkstudiow": False}
else:
    has_console = {"linkstudio": sys.platform != "darwin"}
icon = ICON if sys.platform in ("win32", "darwin") else None
programs = [
    EXE(archive, analysis.scripts, exclude_binaries=True, name=name, console=console, icon=icon)
    for name, console in has_console.items()
]
folder = COLLECT(*programs, analysis.binaries, analysis.datas, name="LinkStudio")

if sys.platform == "darwin":
    document = {"CFBundleTypeName": "LinkStudio design", "CFBundleTypeExtensions": ["linkstudio"], "CFBundleTypeRole": "Editor"}
    BUNDLE(folder, name="LinkStudio.app", icon=ICON, version=__version__, info_plist={"CFBundleDocumentTypes": [document]})
