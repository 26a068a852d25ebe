"""The cylindrical worm and its thread."""
