"""The view that takes the canvas's place while the design is spherical."""

from dataclasses import replace

from linkstudio.gui.document import Document
from linkstudio.gui.solid_view import SolidView
from linkstudio.gui.widgets import column, label
from linkstudio.model.spherical import SphericalDesign
from linkstudio.render.three_d.eye import SPHERE_EYE
from linkstudio.render.three_d.sphere import sphere


class SphereView(SolidView):
    def __init__(self, document: Document) -> None:
        super().__init__(document.options, SPHERE_EYE, lambda options, eye: replace(options, sphere_eye=eye))
        self._document = document
        self.notice = label(role="problem")
        self.setLayout(column(None, self.notice, margin=8))
        for signal in (document.changed, document.moved, document.options.changed):
            signal.connect(self._follow)
        document.refused.connect(self._say)

    def _say(self, words: str) -> None:
        self.notice.setText(words)
        self.notice.setVisible(bool(words))

    def _follow(self) -> None:
        study = self._document.study
        if isinstance(study.subject, SphericalDesign):
            self._say(study.flaw or "")
            self.show_solid(sphere(self._document.moment))
