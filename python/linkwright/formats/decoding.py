"""The one place where files are opened and bytes become text."""

import codecs
import os
import re

from linkwright.errors import InputError
from linkwright.support.atomic_files import FilePath, reason
from linkwright.validation.messages import quote, warn
from linkwright.validation.size_limits import MAX_FILE_BYTES

OLE_SIGNATURE = b"\xd0\xcf\x11\xe0"

# UTF-32 comes first, as its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
# In order of preference, since a short text fits several.
_CODE_PAGES = [f"cp{page}" for page in (1252, 1250, 1251, 1253, 1254, 1257, 1255, 1256, 932, 936, 949, 950)]
# What Polish letters look like in the wrong code page: Wroc³aw.
_SYMBOL_IN_WORD = re.compile(r"[£¥¯³¹][^\W\d]")
_CHUNK_BYTES = 2**20
_SAMPLE_BYTES = 2**16


def read_bytes(path: FilePath) -> bytes:
    """The contents of a file or pipe, up to the size limit."""
    name = os.fspath(path)
    chunks: list[bytes] = []
    try:
        with open(path, "rb") as file:
            size = os.fstat(file.fileno()).st_size
            chunks += [file.read(size)] if 0 < size <= MAX_FILE_BYTES else []
            # A pipe does not tell its size.
            while size <= MAX_FILE_BYTES and (chunk := file.read(_CHUNK_BYTES)):
                chunks.append(chunk)
                size = sum(map(len, chunks))
    except (OSError, ValueError) as error:
        raise InputError(f"{name}: cannot be read: {reason(error)}") from None
    if size > MAX_FILE_BYTES:
        raise InputError(f"{name}: the file is larger than the limit of {MAX_FILE_BYTES // 2**20} MiB")
    return b"".join(chunks)


def is_workbook(data: bytes) -> bool:
    """Whether this is a zip archive, or the container of old and of encrypted workbooks."""
    return data.startswith((b"PK\x03\x04", OLE_SIGNATURE))


def decode(data: bytes, origin: str, encoding: str | None = None) -> str:
    """Text without its byte-order mark. Unless the file tells or `encoding` is given, a guess warns."""
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    encoding = marked or encoding or _unmarked_utf16(data)
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"unknown encoding {quote(encoding)}; examples are utf-8 and cp1252") from None
    except ValueError as error:
        if encoding is not None:
            at = f", byte {error.start + 1}" if isinstance(error, UnicodeDecodeError) else ""
            raise InputError(f"{origin}{at}: this is not valid {encoding} text") from None
        _refuse_mixed(data, origin)
        text = _guess(data, origin)
    # Old DOS tools end a file with Ctrl-Z.
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"{origin}, line {line}: holds a NUL character, which no text file does")
    return text


def _unmarked_utf16(data: bytes) -> str | None:
    even, odd = data[0:_SAMPLE_BYTES:2], data[1:_SAMPLE_BYTES:2]
    for high, low, name in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > len(high) / 2 > low.count(0):
            return name
    return None


def _refuse_mixed(data: bytes, origin: str) -> None:
    """No code page reads a binary file, or one that is mostly UTF-8, as it was meant."""
    if b"\0" in data:
        raise InputError(f"{origin}: this is not a text file")
    text = data.decode(errors="replace")
    invalid = text.count("\ufffd")
    if len(text) - len(text.encode("ascii", "ignore")) - invalid >= invalid:
        line = text.count("\n", 0, text.index("\ufffd")) + 1
        cure = "type it again, or name the file's encoding with --encoding"
        raise InputError(f"{origin}, line {line}: a character is not UTF-8, as the others are; {cure}")


def _guess(data: bytes, origin: str) -> str:
    from charset_normalizer import from_bytes

    # Only the words that are not ASCII tell code pages apart.
    start = next(re.finditer(rb"[\x80-\xff]", data)).start()
    words = re.findall(rb"[A-Za-z\x80-\xff]+[@-~]?", data[max(0, start - 40) : start + _SAMPLE_BYTES])
    sample = b" ".join(dict.fromkeys(word for word in words if not word.isascii()))
    chaos = {
        page: match.chaos + bool(_SYMBOL_IN_WORD.search(str(match)))
        for page in _CODE_PAGES
        for match in from_bytes(sample, cp_isolation=[page], threshold=10, preemptive_behaviour=False)
    }
    for page in sorted(_CODE_PAGES, key=lambda page: round(chaos.get(page, 100), 1)):
        try:
            text = data.decode(page)
        except UnicodeDecodeError:
            continue
        example = ", ".join(quote(word.decode(page, "replace")) for word in sample.split()[:4])
        warn(
            f"{origin} is not UTF-8 and was read as {page}, which gives {example}. "
            "If that is wrong, name its encoding with --encoding"
        )
        return text
    raise InputError(f"{origin}: its encoding is unknown; save it as UTF-8, or name it with --encoding")
