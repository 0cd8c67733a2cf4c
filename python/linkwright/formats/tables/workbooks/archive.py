"""The zip archive of a workbook, whose XML is read as it is unpacked."""

import io
import zipfile
from collections.abc import Callable, Iterator
from functools import lru_cache
from xml.parsers import expat

from linkwright.errors import InputError
from linkwright.formats.tables.workbooks.sheets import refusing_damage
from linkwright.validation.size_limits import MAX_FILE_BYTES, MAX_UNPACKING_RATIO

_HARMLESS_BYTES = 2**24
_CHUNK_BYTES = 2**20

Attributes = dict[str, str]


@lru_cache(1024)
def local(name: str) -> str:
    """A name without its prefix. Writers choose their own, and Strict Open XML has other namespaces."""
    return name.rpartition(":")[2]


class Archive:
    def __init__(self, data: bytes, origin: str) -> None:
        self.origin = origin
        with refusing_damage(self.origin):
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        self._members = {
            member.filename.replace("\\", "/").lower(): member for member in self._zip.infolist()
        }
        # The sizes can be trusted, because zipfile unpacks no more than is declared.
        size = sum(member.file_size for member in self._members.values())
        if size > MAX_FILE_BYTES or size > max(_HARMLESS_BYTES, MAX_UNPACKING_RATIO * len(data)):
            limits = f"{MAX_FILE_BYTES // 2**20} MiB, and {MAX_UNPACKING_RATIO} times its packed size"
            raise InputError(f"{origin}: it unpacks to {size // 2**20:,} MiB; the limit is {limits}")

    def __contains__(self, name: str) -> bool:
        return name.lower() in self._members

    def chunks_if_large(self, name: str) -> Iterator[bytes]:
        """A part that could be past a limit, for a count that is far quicker than parsing."""
        with refusing_damage(self.origin):
            if self._members[name.lower()].file_size > _HARMLESS_BYTES:
                yield from self._chunks(name)

    def parse(
        self,
        name: str,
        start: Callable[[str, Attributes], None],
        end: Callable[[str], None] | None = None,
        text: Callable[[str], None] | None = None,
    ) -> None:
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, text
        parser.StartDoctypeDeclHandler = _refuse_doctype
        with refusing_damage(self.origin):
            for chunk in self._chunks(name):
                parser.Parse(chunk)
            parser.Parse(b"", True)

    def elements(self, name: str) -> list[tuple[str, Attributes]]:
        """The tags and attributes of a small part."""
        found: list[tuple[str, Attributes]] = []
        self.parse(
            name, lambda tag, given: found.append((local(tag), {local(key): given[key] for key in given}))
        )
        return found

    def _chunks(self, name: str) -> Iterator[bytes]:
        with self._zip.open(self._members[name.lower()]) as file:
            while chunk := file.read(_CHUNK_BYTES):
                yield chunk


def _refuse_doctype(*_declaration: object) -> None:
    raise ValueError("it declares a document type")
