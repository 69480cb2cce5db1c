"""The compiled part of the simulator. Kernels allocate nothing and release the GIL."""
