"""The signed distance between two polygons or lines, in many poses at once."""

import numpy as np

from linkstudio.model.geometry import Complexes, Floats, cross, dot


class Outline:
    """A polygon or an open line, with a row of corners for each pose, or one row for all."""

    def __init__(self, corners: Complexes, closed: bool) -> None:
        self.corners = corners
        self.closed = closed
        following = np.roll(corners, -1, axis=1)
        count = corners.shape[1] if closed else max(corners.shape[1] - 1, 1)
        self.starts = corners[:, :count]
        self.edges = (following - corners)[:, :count]
        lengths = self._lengths = abs(self.edges)
        self._directions = np.where(lengths > 0, self.edges, 1) / np.where(lengths > 0, lengths, 1)

    def heights(self, places: Complexes) -> Floats:
        """To the left of each edge's line, by pose, place and edge."""
        return cross(self._directions[:, None], places[:, :, None] - self.starts[:, None])

    def signed_distances(self, places: Complexes) -> Floats:
        """By pose and place. Negative inside a polygon."""
        offsets = places[:, :, None] - self.starts[:, None]
        directions = self._directions[:, None]
        along = np.clip(dot(directions, offsets), 0, self._lengths[:, None])
        distances = abs(offsets - along * directions).min(axis=2)
        if not self.closed:
            return distances
        # A ray to the right crosses the edges an odd number of times from inside.
        is_above = offsets.imag < 0
        straddles = is_above != np.roll(is_above, -1, axis=2)
        crossings = straddles & ((cross(directions, offsets) > 0) != is_above)
        return np.where(crossings.sum(axis=2) % 2, -distances, distances)


def gaps_between(piece: Outline, obstacle: Outline) -> Floats:
    """By pose. An overlap is as deep as its deepest corner, or as the least move that frees a crossed edge."""
    gaps = np.minimum(
        obstacle.signed_distances(piece.corners).min(axis=1), piece.signed_distances(obstacle.corners).min(axis=1)
    )
    # Both by pose, the piece's corner or edge, and the obstacle's edge.
    from_obstacle = obstacle.heights(piece.corners)
    own_starts = from_obstacle[:, : piece.starts.shape[1]]
    own_ends = np.roll(from_obstacle, -1, axis=1)[:, : piece.starts.shape[1]]
    starts, ends = (piece.heights(at).swapaxes(1, 2) for at in (obstacle.starts, obstacle.starts + obstacle.edges))
    crosses = (own_starts * own_ends < 0) & (starts * ends < 0)
    across = np.minimum(from_obstacle.max(axis=1), -from_obstacle.min(axis=1))
    along = np.where(crosses, np.minimum(abs(starts), abs(ends)), 0).max(axis=1)
    depths = np.minimum(across, along).max(axis=1)
    return np.where(crosses.any(axis=(1, 2)), np.minimum(gaps, -depths), gaps)
