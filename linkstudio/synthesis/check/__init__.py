"""The one check behind all the wizards: a finished design, moved by the general engine, against its whole task."""
