"""The comparisons behind the tables of docs/verification.md and docs/calibration.md.

`catalogue.py` lists the tables, and `plain/` holds the reference calculations.
"""
