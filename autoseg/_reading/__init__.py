"""Pixels in, labels out. Only this folder needs the extra `text`, and only when it first reads."""
