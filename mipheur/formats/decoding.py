"""From the bytes that an editor or a tool saved to one plain form of text."""

import codecs
import io
import os
import re

from mipheur.core.errors import InputError
from mipheur.formats.text import CHUNK_BYTES, Text
from mipheur.formats.unpacking import DEFAULT_MAX_BYTES, unpack

_PLAIN = bytes(range(32, 127)) + b"\t\n"
_CONTROL = bytes(code for code in range(32) if code not in b"\t\n")
_MARKS = {  # UTF-32 first: its mark begins with that of UTF-16
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_ZERO_PATTERNS = {
    (False, True, True, True): "utf-32-le",
    (True, True, True, False): "utf-32-be",
    (False, True, False, True): "utf-16-le",
    (True, False, True, False): "utf-16-be",
}
# What text picks up on its way through word processors, web pages and concatenation.
_STAND_INS = {"\f": " ", "\v": " ", "\xa0": " ", "\u202f": " ", "\u3000": " ", "\ufeff": "", "\u200b": ""}


def read_text(path: str | os.PathLike[str], max_bytes: int = DEFAULT_MAX_BYTES) -> Text:
    """The text in a file, however it is packed and encoded."""
    text = decode(unpack(path, max_bytes), os.fspath(path))
    if not text.data or text.data.isspace():
        raise InputError(f"{text.source}: the file is empty")
    return text


def decode(data: bytes, source: str) -> Text:
    blocks = (data[start : start + CHUNK_BYTES] for start in range(0, len(data), CHUNK_BYTES))
    if not any(block.translate(None, _PLAIN) for block in blocks):
        return Text(source, data)
    encoding = _encoding(data)
    try:
        return _transcode(data, encoding, source)
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise InputError(f"{source}: the file is binary, or damaged {encoding.upper()} text") from None
    return _decode_legacy(data, source)


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # Without a mark, wide encodings show by where the mostly ASCII text has its zero bytes.
    lanes = [data[offset:1024:4] for offset in range(4)]
    zeros = [2 * lane.count(0) > len(lane) for lane in lanes]
    return _ZERO_PATTERNS.get((zeros[0], zeros[1], zeros[2], zeros[3]), "utf-8")


def _decode_legacy(data: bytes, source: str) -> Text:
    try:
        text, code_page = _transcode(data, "cp1252", source), "Windows-1252"
    except UnicodeDecodeError:
        text, code_page = _transcode(data, "latin-1", source), "Latin-1"
    for line, chunk in text.chunks():
        if letter := re.search(rb"[\x80-\xff]", chunk):
            text.warn(
                line + chunk.count(b"\n", 0, letter.start()),
                f"the file is not UTF-8 and is read as {code_page}; save it as UTF-8 if names look wrong",
            )
            break
    return text


def _transcode(data: bytes, encoding: str, source: str) -> Text:
    reader = io.TextIOWrapper(io.BytesIO(data), encoding, newline=None)
    content = io.BytesIO()
    while block := reader.read(CHUNK_BYTES):
        for character, stand_in in _STAND_INS.items():
            block = block.replace(character, stand_in)
        encoded = block.encode()
        if len(encoded.translate(None, _CONTROL)) < len(encoded):
            # DOS ends a file with Ctrl-Z, and some transfers pad it with zeros.
            encoded = encoded.rstrip(b"\x1a\0\n ")
            rest = reader.read(CHUNK_BYTES)
            if rest.strip("\x1a\0\n ") or reader.read(1) or encoded.translate(None, _CONTROL) != encoded:
                raise InputError(f"{source}: the file is binary, not text (it holds control characters)")
        content.write(encoded)
    return Text(source, content.getvalue())
