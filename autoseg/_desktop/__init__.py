"""Pixels in, input out. `system` chooses among the folders, one for each system."""
