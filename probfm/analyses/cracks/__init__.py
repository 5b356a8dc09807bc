"""From a deck's loads to the one crack model, and from a crack's path to a result."""
