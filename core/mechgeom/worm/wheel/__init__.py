"""The throated worm wheel."""
