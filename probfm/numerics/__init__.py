"""Mathematics that knows nothing of cracks: look-up tables, distributions and random numbers."""
