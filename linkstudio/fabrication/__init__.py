"""The parts that a design is made from."""
