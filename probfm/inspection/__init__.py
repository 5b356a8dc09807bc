"""Flaw populations, the inspections that find flaws, and the circulars' curves and credits."""
