"""Notice that a sketch is nearly special, and make it exactly so."""
