"""Kept apart from the other support, since worker processes import it."""

import os

SHORT_STEPS = "MIPHEUR_TUNING", "first_step=0.01 usual_step=0.01 full_step=0.01"


def shorten_steps():
    name, value = SHORT_STEPS
    os.environ[name] = value
