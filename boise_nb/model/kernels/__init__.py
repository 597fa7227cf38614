"""The sampler's numba kernels. They take plain arrays and write into arrays made beforehand."""
