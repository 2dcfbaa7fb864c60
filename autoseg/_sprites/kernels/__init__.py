"""The compiled pass over a frame."""
