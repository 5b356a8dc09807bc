"""The crack growth laws, with a file for each equation. `catalogue.py` registers them."""
