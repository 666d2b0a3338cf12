"""The MPS format, fixed and free."""
