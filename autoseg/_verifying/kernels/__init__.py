"""The numba source of the machine code. It is imported only to compile; see `..native`."""
