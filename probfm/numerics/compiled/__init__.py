"""All contact with numba and LLVM: the kernel decorators, their cache, and the vector types.

These modules use numba's internals, which change between its releases. No other package may import
numba, and `pyproject.toml` allows only the versions that have been tried.
"""
