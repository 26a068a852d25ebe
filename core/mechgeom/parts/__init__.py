"""Machine elements that several families share."""
