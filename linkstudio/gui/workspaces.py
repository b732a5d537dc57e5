"""The workspaces: one arrangement of the panels for each kind of job."""

from enum import Enum


class Workspace(Enum):
    SKETCH = "Sketch"
    ANALYSE = "Analyse"
    DESIGN = "Design"
    MAKE = "Make"
