"""Whether a candidate is the template, or only looks like it. Start at `rules.py`."""
