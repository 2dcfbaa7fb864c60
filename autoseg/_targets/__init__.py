"""What can be looked for, and the matches that searches return."""
