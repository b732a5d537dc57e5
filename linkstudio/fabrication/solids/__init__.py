"""Pieces as solids. Each module imports a large library, so none may be loaded before a solid is asked for."""
