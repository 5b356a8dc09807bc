"""The release of probfm."""

__version__ = "0.2.0"
