"""From targets and their options to matches."""
