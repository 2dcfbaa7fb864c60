"""A game's own lettering: learning its glyphs from pictures, and reading with them."""
