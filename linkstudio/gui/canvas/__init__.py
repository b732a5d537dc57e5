"""The sketch: how a mechanism is drawn, and the tools that edit it."""
