"""The LPs that guide a search."""
