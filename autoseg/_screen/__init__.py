"""`Screen`, the module-level calls, and the same searches in images."""
