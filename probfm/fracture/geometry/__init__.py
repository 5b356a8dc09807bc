"""Stress intensity solutions, with a module for each geometry.

`interface` says what a geometry provides, and `catalogue` lists them all.
"""
