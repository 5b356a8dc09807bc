"""From an FE result to what a crack needs: voxels, free surfaces, and the stress on any plane.

Three terms recur. A *row* is a node as one body sees it; a node between two bodies has two rows,
because the stress may jump there. A *box* is a piece of an element, and a *voxel* is a box with its
stress states. An *image* is a rigid motion that maps a sector or a mirrored half onto another copy
of itself in the whole component.
"""
