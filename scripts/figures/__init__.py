"""The figures of the manual. Each module has a `draw()` that gives the figure of its name."""
