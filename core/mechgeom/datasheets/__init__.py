"""Data sheets for the shop: one HTML file that prints on A4."""
