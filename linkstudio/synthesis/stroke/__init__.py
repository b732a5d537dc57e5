"""A crank that swings a rocker or pushes a slider between two dead centres: quick returns and two positions."""
