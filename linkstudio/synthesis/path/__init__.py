"""Path generation: a linkage with a point that follows a curve."""
