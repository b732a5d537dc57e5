"""Views in three dimensions. They are projected and painted, so they need no OpenGL and export as vectors."""
