"""Solving with the basis, in place on the work vector. Only the etas that meet a nonzero are visited."""

import numpy as np

from mipheur.jit.compiling import inline_kernel, inner_kernel
from mipheur.search.lp.warm.records import PartLp

NEGLIGIBLE = 1e-13
_BITS = 32  # that are used of each word of ``due``


@inline_kernel
def add(lp: PartLp, index: int, amount: float) -> bool:
    """Add to the work vector, and say whether that row is new in it."""
    row, tally = lp.rows[index], lp.tally[0]
    row.value += amount
    if row.is_listed:
        return False
    row.is_listed, lp.listed[tally.listed] = True, index
    tally.listed += 1
    return True


@inner_kernel
def add_column(lp: PartLp, index: int, factor: float) -> None:
    variable = lp.variables[index]
    for entry in lp.by_column[variable.first : variable.end]:
        add(lp, entry.index, factor * entry.coefficient)


@inner_kernel
def clear(lp: PartLp) -> None:
    tally = lp.tally[0]
    for index in lp.listed[: tally.listed]:
        lp.rows[index].value, lp.rows[index].is_listed = 0.0, False
    tally.listed = 0


@inner_kernel
def forward(lp: PartLp) -> None:
    """Multiply by the inverse from the left."""
    tally, work = lp.tally[0], 0
    for index in lp.listed[: tally.listed]:
        _wake_later(lp, index, -1)
    for word in range(tally.etas // _BITS + 1):
        while lp.due[word] != 0:
            bits = lp.due[word]
            lp.due[word] = bits & (bits - 1)
            number = word * _BITS + _highest_bit(bits & -bits)
            eta = lp.etas[number]
            factor = lp.rows[eta.row].value
            if abs(factor) > NEGLIGIBLE:
                work += eta.end - eta.first + 4
                for term in lp.terms[eta.first : eta.end]:
                    if add(lp, term.row, factor * term.coefficient):
                        _wake_later(lp, term.row, number)
    tally.work += work + tally.etas // (4 * _BITS)


@inner_kernel
def backward(lp: PartLp) -> None:
    """Multiply by the inverse from the right."""
    tally = lp.tally[0]
    for index in lp.listed[: tally.listed]:
        _pass_back(lp, lp.rows[index].last_term, lp.rows[index].value)
    for word in range(tally.etas // _BITS, -1, -1):
        while lp.due[word] != 0:
            bits = lp.due[word]
            bit = _highest_bit(bits)
            lp.due[word] = bits ^ (1 << bit)
            eta = lp.etas[word * _BITS + bit]
            change, eta.total = eta.total, 0.0
            if abs(change) > NEGLIGIBLE:
                add(lp, eta.row, change)
                _pass_back(lp, lp.terms[eta.first].previous, change)


@inner_kernel
def append_eta(lp: PartLp, own: int, left: int) -> None:
    """The work vector is the column that takes the place ``own``, from the variable ``left``."""
    tally, row = lp.tally[0], lp.rows[own]
    eta = lp.etas[tally.etas]
    eta.row, eta.first, eta.previous, eta.left, row.last_eta = (
        own,
        tally.terms,
        row.last_eta,
        left,
        tally.etas,
    )
    _append_term(lp, own, 1 / row.value - 1)
    for index in lp.listed[: tally.listed]:
        if index != own and abs(lp.rows[index].value) > NEGLIGIBLE:
            _append_term(lp, index, -lp.rows[index].value / row.value)
    eta.end = tally.terms
    tally.etas += 1


@inner_kernel
def drop_eta(lp: PartLp) -> None:
    tally = lp.tally[0]
    tally.etas -= 1
    eta = lp.etas[tally.etas]
    for term in lp.terms[eta.first : eta.end]:
        lp.rows[term.row].last_term = term.previous
    lp.rows[eta.row].last_eta, tally.terms = eta.previous, eta.first


@inline_kernel
def has_room(lp: PartLp) -> bool:
    return lp.tally[0].etas < len(lp.etas) and lp.tally[0].terms + len(lp.rows) <= len(lp.terms)


@inline_kernel
def _append_term(lp: PartLp, index: int, coefficient: float) -> None:
    tally, row = lp.tally[0], lp.rows[index]
    term = lp.terms[tally.terms]
    term.coefficient, term.row, term.eta, term.previous = coefficient, index, tally.etas, row.last_term
    row.last_term = tally.terms
    tally.terms += 1


@inline_kernel
def _wake_later(lp: PartLp, index: int, after: int) -> None:
    number = lp.rows[index].last_eta
    while number > after:
        _wake(lp, number)
        number = lp.etas[number].previous


@inline_kernel
def _pass_back(lp: PartLp, at: int, change: float) -> None:
    """Tell the etas with a term in one row, from that term back, of a change in that row."""
    work = 4
    while at >= 0:
        term = lp.terms[at]
        lp.etas[term.eta].total += change * term.coefficient
        _wake(lp, term.eta)
        at, work = term.previous, work + 2
    lp.tally[0].work += work


@inline_kernel
def _wake(lp: PartLp, number: int) -> None:
    lp.due[number >> 5] |= 1 << (number & 31)


@inline_kernel
def _highest_bit(bits: int) -> int:
    """It is the exponent of the number as a float."""
    return (np.float64(bits).view(np.int64) >> 52) - 1023  # type: ignore[return-value]
