"""The recorder: from what a user does to a script and its templates."""
