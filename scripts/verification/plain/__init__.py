"""Slow, plain reference calculations that share no code with probfm. Units are MPa and metres."""
