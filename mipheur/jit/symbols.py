"""The names in an object file of 64-bit Linux, which has the format ELF."""

import struct
from typing import NamedTuple

_MAGIC = b"\x7fELF\x02\x01"  # with 64 bits, and the lowest byte first
_HEADER = struct.Struct("<40xQ12xH")  # where the table of sections starts, and their number
_SECTION = struct.Struct("<4xI16xQQI20x")  # its kind, start and size, and the section with its names
_SYMBOL = struct.Struct("<I2xH16x")  # where its name starts, and the section that defines it, if any
_SYMBOL_TABLE = 2


class Symbols(NamedTuple):
    defined: list[str]
    needed: list[str]


def symbols_of(object_file: bytes) -> Symbols:
    """It raises ``ValueError`` for another format."""
    if not object_file.startswith(_MAGIC):
        raise ValueError("no 64-bit ELF file")
    first, count = _HEADER.unpack_from(object_file)
    sections = list(_SECTION.iter_unpack(object_file[first : first + count * _SECTION.size]))
    [(_, start, size, names_section)] = (each for each in sections if each[0] == _SYMBOL_TABLE)
    _, names_start, *_ = sections[names_section]
    symbols = Symbols([], [])
    for offset, section in _SYMBOL.iter_unpack(object_file[start : start + size]):
        at = names_start + offset
        if name := object_file[at : object_file.index(0, at)].decode():
            (symbols.defined if section else symbols.needed).append(name)
    return symbols
