"""The engine's tolerances. Lengths are shares of the design's size, and angles are radians.

They form a ladder: `EQUAL` < `AT_A_FOLD` < `MOST_STRETCH` < `SAME_POSE`. A linkage that misses a fold by a length e
passes it about √e away, which is why a tolerance on poses is so much wider than those on lengths.
"""

# Lengths that differ by less are equal. It leaves room for the round-off of many edits, and is far below any miss
# that typed numbers can have. A design far from the origin gets more: see `Skeleton.tolerance`.
EQUAL = 2e-10

# A dyad with a smaller gap is at its fold, and a smooth motion whose joints fit this well is a true one. This is a
# multiple of `Skeleton.tolerance`, because several lengths add up to a gap.
AT_A_FOLD = 5

# No pose is shown or returned in which a joint is open, or a link stretched, by more than this.
MOST_STRETCH = 1e-7

# Two poses that differ by less are one, where a fold makes them hard to compute: about the root of `MOST_STRETCH`.
SAME_POSE = 3e-4

# A singular value of the loop equations, a lean or a rate of the parameter that is smaller marks the drawn pose as
# special. The mobility and the way out of it are then judged from poses beside it.
SINGULAR = 1e-6

# The parameter cannot be told apart from its neighbours more finely than this share of its value.
RESOLUTION = 4e-15
