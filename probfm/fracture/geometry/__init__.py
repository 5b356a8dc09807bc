"""Stress intensity solutions, with a module for each geometry."""
