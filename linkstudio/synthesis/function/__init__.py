"""Function generation: a linkage whose output is a wanted function of its input."""
