"""Passing a kernel's state by reference. `pointer_type` tells numba how."""

from typing import TypeVar

T = TypeVar("T")


def by_reference(state: T) -> T:
    """In a lean kernel, this stands for a named tuple until that kernel returns.

    numba copies seven words of each array into each call. With many arrays, that takes longer than a short kernel's
    work, and makes compiling slow.
    """
    return state
