"""Drives one program on a private desktop, and records its screens and accessibility trees.

It runs under the system's Python, which has `gi` and not autoseg, so it imports nothing from the
folders above it. `looks`, `catalogue` and `nodes` need only the standard library.
"""
