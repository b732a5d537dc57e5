"""The search for linkages of six and eight links: a crank, and dyads that are each pinned to two earlier links."""
