"""Compiling, caching and loading kernels. Nothing here knows of pictures."""
