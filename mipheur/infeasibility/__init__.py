"""Why a model has no solution: its conflicts, and its least relaxation. All of this runs in a worker."""
