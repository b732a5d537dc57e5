"""Keys by the names that they have on this system."""

import sys


def with_native_keys(hint: str) -> str:
    """On macOS, Qt gives the Command key the part of Ctrl."""
    return hint.replace("Ctrl", "Cmd") if sys.platform == "darwin" else hint
