"""The compiled fitting of glyphs."""
