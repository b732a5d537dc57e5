"""The synthesis wizards."""
