"""Stress intensity factors from cracked solid models, sharing no code with probfm.

Units are mm, N and MPa, and K is in MPa√m. The crack lies in the plane z = 0, which is a plane of
symmetry. On it, x is the depth below the front surface and y runs along that surface.
"""
