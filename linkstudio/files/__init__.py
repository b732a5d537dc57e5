"""Reading and writing: the design format, and the formats of other programs."""
