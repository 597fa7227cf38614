"""The numba kernels of the greedy search."""
