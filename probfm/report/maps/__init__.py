"""Maps of a quantity over a model: views of its surface, sections, and close-ups."""
