"""Disc cams: from a law of rises, dwells and returns to a cam and its follower."""
