"""The labels along the axes of an array of expressions: how they select, and what becomes of them."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property
from typing import Any

import numpy as np

from mipheur.core.display import listed
from mipheur.core.errors import InputError


@dataclass(frozen=True, eq=False)
class Axis:
    """``is_counted`` if it was given by its length, so that its labels are only the first positions of its entries."""

    labels: Sequence[Any]
    is_counted: bool = False

    @classmethod
    def of(cls, given: int | np.integer | Iterable[object]) -> "Axis":
        if isinstance(given, Axis):
            return given
        return cls(range(given), True) if isinstance(given, int | np.integer) else cls(tuple(given))

    def __len__(self) -> int:
        return len(self.labels)

    def __iter__(self) -> Iterator[Any]:
        return iter(self.labels)

    def __contains__(self, label: object) -> bool:
        try:
            return label in self._positions
        except TypeError:  # a tuple that holds a slice or a list
            return False

    def position(self, label: object) -> int:
        if label not in self:
            spelt = list(map(repr, self.labels))
            nearest = get_close_matches(repr(label), spelt, n=1) if isinstance(label, str) else []
            hint = f" (did you mean {nearest[0]}?)" if nearest else ""
            raise InputError(f"there is no label {label!r}{hint} on the axis of {listed(spelt) or 'nothing'}")
        if self._positions[label] < 0:
            raise InputError(f"the label {label!r} is on its axis twice")
        return self._positions[label]

    def taken(self, key: Any) -> "Axis":
        """By a slice, or by a vector of positions or flags."""
        if isinstance(key, slice):
            return self if key == slice(None) else Axis(self.labels[key], self.is_counted)
        return Axis([self.labels[at] for at in np.arange(len(self))[key].tolist()], self.is_counted)

    def for_names(self) -> "Axis":
        """Itself, or its positions if two labels are spelt alike."""
        return self if len(set(map(str, self.labels))) == len(self) else Axis.of(len(self))

    @cached_property
    def is_far_from_positions(self) -> bool:
        """Whether no label could be meant as a position, as with years."""
        # The length itself counts, since Python iterates until that position fails.
        return not any(_is_integer(label) and abs(label) <= len(self) for label in self.labels)

    @cached_property
    def _positions(self) -> dict[Any, int]:
        """-1 for a repeated label."""
        positions: dict[Any, int] = {}
        for at, label in enumerate(self.labels):
            if isinstance(label, Hashable):
                positions[label] = -1 if label in positions else at
        return positions


Axes = tuple[Axis, ...]


def counted(shape: Iterable[int]) -> Axes:
    return tuple(map(Axis.of, shape))


def broadcast(shape: tuple[int, ...], *operands: Axes) -> Axes:
    """Each axis of the result is that of the first operand which spans it, and given labels go before counted ones."""
    axes = []
    for back, length in zip(range(len(shape), 0, -1), shape, strict=True):
        spanning = [each[-back] for each in operands if len(each) >= back and len(each[-back]) == length]
        axes.append(min(spanning, key=lambda axis: axis.is_counted) if spanning else Axis.of(length))
    return tuple(axes)


def numpy_key(axes: Axes, key: Any) -> tuple[Any, ...]:
    """A key that may hold labels, with positions in their place. What numpy can take for positions stays as it is."""
    if _is_one_label(axes, key):
        return (axes[0].position(key),)
    parts = _aligned(axes, key)
    by_label = [axis is not None and _holds_labels(axis, item) for item, axis in parts]
    for (item, axis), is_label in zip(parts, by_label, strict=True):
        if any(by_label) and not is_label and axis is not None:
            _refuse_ambiguous(axis, item)
    return tuple(
        _positions(axis, item) if is_label and axis is not None else item
        for (item, axis), is_label in zip(parts, by_label, strict=True)
    )


def label_key(axes: Axes, key: Any) -> list[Any]:
    """For each axis what a key of labels alone selects: a position, a slice or a list of positions."""
    selected: list[Any] = []
    parts = _aligned(axes, (key,) if _is_one_label(axes, key) else key, one_each=True)
    for item, axis in parts:
        if item is Ellipsis:
            selected += [slice(None)] * (len(axes) - len(parts) + 1)
        elif axis is None:
            raise InputError(f"the labels {key!r} do not fit an array of shape {tuple(map(len, axes))}")
        else:
            selected.append(_positions(axis, item))
    return selected + [slice(None)] * (len(axes) - len(selected))


def axes_after(axes: Axes, key: tuple[Any, ...], shape: tuple[int, ...]) -> Axes:
    """The axes of what numpy gives for this key. Those that come from several index arrays are counted."""
    parts = _aligned(axes, key)
    unmentioned = len(axes) - sum(_width(item) for item, _ in parts)
    kept: list[Axis] = []
    advanced: list[int] = []  # the items that are positions or arrays of them
    arrays, place, at = [], 0, 0
    for index, (item, axis) in enumerate(parts):
        if item is Ellipsis:
            kept += axes[at : at + unmentioned]
            at, unmentioned = at + unmentioned, 0
        elif item is None:
            kept.append(Axis.of(1))
        elif isinstance(item, slice):
            kept.append(axes[at].taken(item))
        else:
            place = place if advanced else len(kept)
            advanced.append(index)
            arrays += [] if _is_integer(item) else [(np.asarray(item), axis)]
        at += _width(item)
    kept += axes[at:]
    if not arrays:
        return tuple(kept)
    if advanced[-1] - advanced[0] >= len(advanced):  # numpy puts index arrays first if they stand apart
        place = 0
    (array, axis), *others = arrays
    added = counted(shape[place : place + len(shape) - len(kept)])
    if not others and array.ndim == 1 and array.size and axis is not None:
        added = (axis.taken(array),)
    return (*kept[:place], *added, *kept[place:])


def _is_one_label(axes: Axes, key: Any) -> bool:
    """Python does not tell ``flow[(1, 2)]`` from ``flow[1, 2]``, but the second would be too many indices."""
    return len(axes) == 1 and isinstance(key, tuple) and len(key) > 1 and key in axes[0]


def _aligned(axes: Axes, key: Any, one_each: bool = False) -> list[tuple[Any, Axis | None]]:
    """Each item of a key, with the axis that it indexes if there is exactly one."""
    items = key if isinstance(key, tuple) else (key,)
    widths = [int(item is not Ellipsis) if one_each else _width(item) for item in items]
    parts, at = [], 0
    for item, width in zip(items, widths, strict=True):
        parts.append((item, axes[at] if width == 1 and at < len(axes) else None))
        at += max(len(axes) - sum(widths), 0) if item is Ellipsis else width
    return parts


def _width(item: Any) -> int:
    """How many axes it indexes."""
    if item is None or item is Ellipsis:
        return 0
    array = None if isinstance(item, slice | str) or _is_integer(item) else _as_array(item)
    return array.ndim if array is not None and array.dtype == bool else 1


def _as_array(item: Any) -> Any:
    try:
        return np.asarray(item)
    except ValueError:  # labels that are tuples of different lengths
        return np.empty(1, object)


def _is_integer(item: Any) -> bool:
    return isinstance(item, int | np.integer) and not isinstance(item, bool)


def _holds_labels(axis: Axis, item: Any) -> bool:
    if isinstance(item, slice):
        return not all(end is None or hasattr(end, "__index__") for end in (item.start, item.stop))
    array = _as_array(item)
    if array.size == 0 or array.dtype == bool:
        return False
    if array.dtype.kind not in "iu":
        return not (array.ndim == 0 and hasattr(item, "__index__"))
    if ((array >= -len(axis)) & (array < len(axis))).all():
        return False
    return axis.is_far_from_positions and (
        item in axis or all(each in axis for each in array.ravel().tolist())
    )


def _refuse_ambiguous(axis: Axis, item: Any) -> None:
    """Beside a label, a whole number could well be meant as one too. Slices of them are always positions."""
    array = _as_array(item)
    if isinstance(item, tuple) and item in axis:
        raise InputError(f"{item} is both a label and a list of positions; use .loc[...] for labels alone")
    for number in array.ravel().tolist() if array.dtype.kind in "iu" else ():
        if number in axis and axis.position(number) != number:
            raise InputError(
                f"{number} is both a position and the label at position {axis.position(number)}; "
                "use .loc[...] for labels alone, or index in two steps"
            )


def _positions(axis: Axis, item: Any) -> Any:
    if isinstance(item, slice):  # as in pandas, it includes its last label
        start, last = (None if end is None else axis.position(end) for end in (item.start, item.stop))
        if last is None:
            return slice(start, None, item.step)
        return slice(start, last + 1 if (item.step or 1) > 0 else last - 1 if last else None, item.step)
    if item in axis or isinstance(item, str) or not isinstance(item, Iterable):
        return axis.position(item)
    labels = list(item)
    if labels and all(isinstance(each, bool | np.bool_) for each in labels):
        return np.array(labels)
    return np.array([axis.position(label) for label in labels], dtype=np.int64)
