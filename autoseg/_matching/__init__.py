"""Arrays in, candidates and exact scores out."""
