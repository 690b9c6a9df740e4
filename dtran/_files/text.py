"""From a stream of bytes to text: unpacked, decoded, and with plain line ends."""

import codecs
import gzip
import io
import zlib
from itertools import islice
from typing import IO, Any

from .._base.errors import InputError

MAX_BYTES = 1 << 32
# Real problems pack about 4 to 1. Past the first bytes, a far higher ratio is a gzip bomb.
FREE_BYTES = 1 << 25
MAX_RATIO = 100

ZIP, OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"  # how workbooks begin

_CHUNK = 1 << 20
_GZIP = b"\x1f\x8b"
_NOT_TEXT = {
    (b"BZh91AY", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd"): "packed, but not by gzip: unpack it first",
    (b"\0" * 8, b"%PDF-"): "not a text file",
}
# The mark of UTF-32 begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}


def load(stream: IO[Any]) -> bytearray:
    """All bytes, unpacked. Text is given as UTF-8."""
    data = _read_all(stream)
    return _unpack(data) if data.startswith(_GZIP) else data


def decode(data: bytearray, encoding: str | None) -> tuple[str, str | None]:
    """The text, and its encoding if that had to be assumed. The bytes are used up."""
    guess = None
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    try:
        text = data.decode(marked or encoding or _unmarked(data))
    except LookupError:
        raise InputError(f"unknown encoding {encoding!r}") from None
    except UnicodeError as error:
        if marked or encoding or b"\0" in data:
            raise InputError(_undecodable(error)) from None
        guess = _guess(data)
        text = data.decode(guess, errors="replace")
    data.clear()
    # Ctrl-Z ended a file under DOS.
    text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\ufeff", "").rstrip("\x1a")
    if (at := text.find("\0")) >= 0:
        raise InputError(f"line {line_at(text, at)} holds a NUL byte: this is not a text file")
    return text, guess


def line_at(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1


def _read_all(stream: IO[Any] | gzip.GzipFile, packed: io.BytesIO | None = None) -> bytearray:
    data = bytearray()
    while chunk := stream.read(_CHUNK):
        data += chunk.encode(errors="replace") if isinstance(chunk, str) else chunk
        for starts, what in _NOT_TEXT.items():
            if data.startswith(starts):
                raise InputError(f"this is {what}")
        if len(data) > MAX_BYTES:
            raise InputError(f"the text is longer than the limit of {MAX_BYTES:,} bytes")
        if packed and len(data) > max(FREE_BYTES, MAX_RATIO * packed.tell()):
            raise InputError(
                f"it unpacks to over {MAX_RATIO} times its size, as a gzip bomb does: "
                "if you trust it, unpack it first"
            )
    return data


def _unpack(data: bytearray) -> bytearray:
    packed = io.BytesIO(data)
    try:
        with gzip.GzipFile(fileobj=packed) as stream:
            return _read_all(stream, packed)
    except (OSError, EOFError, zlib.error):
        raise InputError("the gzip data is damaged or cut short") from None


def _unmarked(data: bytearray) -> str:
    """In UTF-16 every digit has a NUL byte beside it."""
    even, odd = data[0:4096:2].count(0), data[1:4096:2].count(0)
    if 8 * max(even, odd) <= min(len(data), 4096):
        return "utf-8"
    return "utf-16-be" if even > odd else "utf-16-le"


def _undecodable(error: UnicodeError) -> str:
    if not isinstance(error, UnicodeDecodeError):
        return "the bytes are not text in that encoding"
    before = error.object[: error.start].decode(error.encoding, errors="replace")
    return f"line {line_at(before, len(before))} is not text in the encoding given or marked"


def _guess(data: bytearray) -> str:
    """The Western code page of Windows, unless this is UTF-8 with a few stray bytes."""
    lines = (line[:1000] for line in io.BytesIO(data) if not line.isascii())
    sample = b"".join(islice(lines, 1000))
    as_utf8 = [c for c in sample.decode(errors="replace") if not c.isascii()]
    return "utf-8" if 2 * as_utf8.count("\ufffd") < len(as_utf8) else "cp1252"
