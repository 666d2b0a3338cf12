"""Model and solution files: unpacking, decoding, MPS, LP and the solvers' solution formats."""
