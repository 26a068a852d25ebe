"""What every kind stands on: declared inputs, results, errors, and the catalogue."""
