"""The crack model for many cracks at once, side by side in the lanes of a vector register.

A lane is one element of such a register, and holds one crack in single precision. The geometries,
growth laws, criteria and transitions are those of `probfm.fracture`. Only the counting of cycles,
the reading of tables and the integrator have a second form here, and the tests compare it with the
first.
"""
