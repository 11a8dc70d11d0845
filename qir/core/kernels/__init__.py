"""Cython kernels, and the array types that all kernels share."""
