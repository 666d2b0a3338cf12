"""LP text as arrays of tokens.

Each token has a one-letter kind, so that the grammar is a few regular expressions over the string of kinds:

    v V   a name, without and with a sign        n N   a number
    i I   inf or infinity, which may be a name   f     free, which may be a name
    < > = a relation                             L     a label, with its colon
    q     part of a quadratic term               a     the arrow of an indicator
    ?     anything else                          e     the arrow of an equivalence
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

import numpy as np
from numpy.typing import NDArray

from mipheur.core.arrays import Floats, Indices, Mask
from mipheur.formats.numbers import spell
from mipheur.formats.text import CHUNK_BYTES, LineError, Text, quote

COMMENT = re.compile(rb"\\\*[^\\]*+(?<=\*)\\|\\[^\n]*")
# A name, with any subscripts. This is a verbose pattern.
NAME = rb"""(?:[^\s+\-*^<>=:\[\]().,]|\([^\s()<>=+]*\))
    (?:[^\s+\-*^<>=:\[\](]++|\[(?:[^\[\]\n^]|\[[^\[\]\n]*\])*+\]|\([^\s()<>=+]*\)|\()*+"""
_TOKEN = re.compile(
    rb"""[ \t]*+(
        -> | [+-] | \n[ \t]?
      | [0-9]++\.?+[0-9]*+(?=\s)                              # the commonest tokens come first, for speed
      | [A-Za-z_]\w*+(?:\[[\w,.-]*+\])?+(?=\s)
      | (?<=\s)[^\s:<>=\[]++(?=:)                             # a label can hold almost anything
      | (?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?
      | %b
      | <-> | <=? | >=? | =[<>=]? | \S
    )"""
    % NAME,
    re.VERBOSE,
)
_NEXT_TERM = re.compile(rb" [+-]|(?<![eE])\+")
TYPOGRAPHY = {
    "\N{MINUS SIGN}": b"-",
    "\N{LESS-THAN OR EQUAL TO}": b"<=",
    "\N{GREATER-THAN OR EQUAL TO}": b">=",
}
_ESCAPE = b"\x01"  # decoded text has no control characters
_SPECIAL_NAMES = {b"inf": "i", b"infinity": "i", b"free": "f"}


def _kinds_by_prefix() -> NDArray[np.uint8]:
    """The kind of a token by its first two bytes; the second is zero if there is none."""
    table = np.full((256, 256), ord("v"), np.uint8)
    table[list(b"0123456789.")] = ord("n")
    for characters, kind in {b"[]^": "q", b".(),": "?"}.items():
        table[list(characters), 0] = ord(kind)
    for character in b"+-*<>=:\n":
        table[character] = character
    for prefix, kind in {b"=<": "<", b"=>": ">", b"->": "a", b"<-": "e"}.items():
        table[prefix[0], prefix[1]] = ord(kind)
    return table


_KINDS = _kinds_by_prefix()


@dataclass(frozen=True)
class Tokens:
    """The tokens of a file. From ``kinds`` on, each field has an entry for each token."""

    text: Text
    vocabulary: list[bytes]  # the distinct names and labels
    kinds: bytes
    value: Floats  # a number with its sign, or the sign of a name
    word: Indices  # the place of a name or label in the vocabulary, or -1
    line: Indices
    at_margin: Mask  # whether the token starts its line without an indent

    def __len__(self) -> int:
        return len(self.kinds)

    @property
    def codes(self) -> NDArray[np.uint8]:
        return np.frombuffer(self.kinds, np.uint8)

    def name(self, token: int) -> bytes:
        return self.vocabulary[self.word[token]] if token < len(self) and self.word[token] >= 0 else b""

    def starts_line(self, token: int) -> bool:
        return token in (0, len(self)) or self.line[token] != self.line[token - 1]

    def show(self, token: int) -> str:
        if self.kinds[token] in b"nN":
            return spell(self.value[token])
        return quote(self.name(token) or self.text.line(self.line[token]).strip())

    def error(self, token: int | np.integer, cause: str) -> LineError:
        return self.text.error(self.line[token], cause)


def among(codes: NDArray[np.uint8], kinds: bytes) -> Mask:
    """Which of the tokens are of one of these kinds."""
    table = np.zeros(256, bool)
    table[list(kinds)] = True
    return table[codes]


def escape(name: bytes) -> bytes:
    """A placeholder for a name that would be split. It is one token, which ``tokenise`` turns back into the name."""
    return _ESCAPE + name.hex().encode()


def split_word(word: bytes) -> tuple[bytes, list[bytes]]:
    """The kinds of a word's tokens, with each sign as its own kind, and the tokens."""
    found = _TOKEN.findall(plain_typography(word))
    return bytes(_KINDS.item(token[0], token[1] if len(token) > 1 else 0) for token in found), found


def plain_typography(chunk: bytes) -> bytes:
    if not chunk.isascii():
        for character, plain in TYPOGRAPHY.items():
            chunk = chunk.replace(character.encode(), plain)
    return chunk


def tokenise(text: Text, escaped: Text) -> Tokens:
    """The tokens of ``escaped``, which has the lines of ``text`` and may have placeholders for its names."""
    vocabulary: defaultdict[bytes, int] = defaultdict(count().__next__)
    parts, line = [], 0
    for piece in _pieces(escaped):
        parts.append(_tokenise_piece(piece, line, vocabulary))
        line += piece.count(b"\n")
    codes, value, word, lines, at_margin = map(np.concatenate, zip(*parts, strict=True))
    parts.clear()
    words = list(vocabulary)
    for index, spelling in enumerate(words):
        if kind := _SPECIAL_NAMES.get(spelling.lower()):
            codes[(word == index) & (codes == ord("v"))] = ord(kind)
            if kind == "i":
                codes[(word == index) & (codes == ord("V"))] = ord("I")
    if escaped is not text:
        words = [bytes.fromhex(name[1:].decode()) if name[:1] == _ESCAPE else name for name in words]
    return Tokens(text, words, codes.tobytes(), value, word, lines, at_margin)


def without_comments(text: Text) -> Iterator[bytes]:
    start = end = comment_end = 0
    for _, chunk in text.chunks():
        opening = chunk.rfind(b"\\*")
        if opening >= 0 and (comment := COMMENT.match(text.data, end + opening)):
            comment_end = comment.end()
        end += len(chunk)
        if comment_end <= end:  # otherwise a block comment runs on into the next chunk
            lines = text.data[start:end]
            yield COMMENT.sub(blank_out, lines) if b"\\" in lines else lines
            start = end


def blank_out(comment: re.Match[bytes]) -> bytes:
    """What replaces a comment, so that the lines keep their numbers."""
    return b"\n" * comment[0].count(b"\n") or b" "


def _pieces(text: Text) -> Iterator[bytes]:
    """The text without comments, in pieces that keep each sign with what follows it."""
    carried = b"\n"
    for chunk in without_comments(text):
        chunk = plain_typography(carried + chunk)
        start, end = 0, len(chunk.rstrip(b" \t\n+-"))
        while term := _NEXT_TERM.search(chunk, start + 2 * CHUNK_BYTES, end):  # a very long line
            cut = start + len(chunk[start : term.start()].rstrip(b" \t\n+-"))
            if cut == start:
                break
            yield chunk[start:cut]
            start = cut
        yield chunk[start:end]
        carried = chunk[end:]


def _tokenise_piece(
    piece: bytes, line: int, vocabulary: dict[bytes, int]
) -> tuple[NDArray[np.uint8], Floats, Indices, Indices, Mask]:
    found = _TOKEN.findall(piece)
    prefixes = np.array(found, "S2").view(np.uint8).reshape(-1, 2)
    codes = _KINDS[prefixes[:, 0], prefixes[:, 1]]
    newline = codes == ord("\n")
    lines = line + np.cumsum(newline, dtype=np.int32)
    at_margin = np.roll(newline & (prefixes[:, 1] == 0), 1)

    labels = np.flatnonzero((codes[1:] == ord(":")) & ~newline[:-1])
    labels = labels[among(codes[labels], b"vn") | (prefixes[labels, 1] != 0)]
    codes[labels] = ord("L")
    times = np.flatnonzero((codes[:-2] == ord("n")) & (codes[1:-1] == ord("*")) & (codes[2:] == ord("v")))
    dropped = newline | among(codes, b"+-")
    dropped[labels + 1] = dropped[times + 1] = True
    kept = np.flatnonzero(~dropped)

    signed = np.diff(np.cumsum(among(codes, b"+-"))[kept], prepend=0) > 0
    value = 1.0 - 2 * (np.diff(np.cumsum(codes == ord("-"))[kept], prepend=0) % 2)
    codes, words = codes[kept], np.fromiter(found, object, len(found))[kept]
    codes[codes == ord("*")] = ord("q")
    numbers, names = codes == ord("n"), among(codes, b"vL")
    value[numbers] *= np.fromiter(map(float, words[numbers].tolist()), np.float64)
    word = np.full(len(codes), -1, np.int32)
    word[names] = np.fromiter(map(vocabulary.__getitem__, words[names].tolist()), np.int32)
    codes[signed & ~among(codes, b"vnq")] = ord("?")
    codes[signed & among(codes, b"vn")] -= ord("a") - ord("A")
    return codes, value, word, lines[kept], at_margin[kept]
