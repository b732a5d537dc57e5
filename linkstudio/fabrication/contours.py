"""The closed lines of flat parts, which are those of the model."""

from linkstudio.model.contours import Arcs, Contour, Curve, Line, Vertex

__all__ = ["Arcs", "Contour", "Curve", "Line", "Vertex"]
