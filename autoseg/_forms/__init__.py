"""What the pixels around a label say: its check box, its field, its state and its table."""
