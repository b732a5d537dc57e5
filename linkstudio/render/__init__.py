"""Paints a sketch, a chart or a 3D view. It knows no window and no document."""
