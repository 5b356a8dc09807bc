"""Recorded flights: divide a log, check its signals, and recognise a flight that comes again."""
