"""The compiled part of the simulator. Kernels allocate nothing and release the GIL.

Numba makes a float of a sum of int64 and uint64, so indices are cast with `jit.signed` and its kin.
"""
