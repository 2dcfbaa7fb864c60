"""Game objects: what of a picture is the object, where it may be, and whether it is there."""
