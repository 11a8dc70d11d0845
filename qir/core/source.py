"""Reads a file as people save it, whatever its encoding and line ends."""

from __future__ import annotations

import codecs
import sys
from dataclasses import dataclass
from pathlib import Path

from qir.core.diagnostics import QirError
from qir.core.limits import MAX_FILE_BYTES

_CHUNK_BYTES = 1 << 20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


@dataclass(frozen=True)
class Source:
    """Text with plain newlines and no byte-order mark. `path` is set if it came from a file."""

    name: str
    text: str
    path: Path | None = None

    @staticmethod
    def from_text(text: str, name: str = "<input>", path: Path | None = None) -> Source:
        if len(text) > MAX_FILE_BYTES:
            raise _too_large(name)
        return Source(name, text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n"), path)

    @staticmethod
    def read(path: str | Path) -> Source:
        """Reads a file, or standard input for `-`."""
        from_stdin = str(path) == "-"
        name = "<stdin>" if from_stdin else str(path)
        data = bytearray()
        try:
            with open(sys.stdin.fileno() if from_stdin else path, "rb", closefd=not from_stdin) as stream:
                while chunk := stream.read(_CHUNK_BYTES):
                    data += chunk
                    if len(data) > MAX_FILE_BYTES:
                        raise _too_large(name)
        except (OSError, ValueError) as error:
            raise QirError(f"cannot read the file: {getattr(error, 'strerror', None) or error}", name) from error
        return Source.from_text(decode(data), name, None if from_stdin else Path(path))

    def error(self, cause: str, line: int = 0, column: int = 0) -> QirError:
        return QirError(cause, self.name, line, column).within(self.name, self.text)

    def error_at(self, cause: str, offset: int) -> QirError:
        """An error at a character's index in the text."""
        return self.error(cause, self.text.count("\n", 0, offset) + 1, offset - self.text.rfind("\n", 0, offset))


def decode(data: bytes | bytearray) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, "replace")
    # Every language here starts in ASCII, so a zero among the first two bytes means UTF-16 without a mark.
    if data[:2].count(0) == 1 and len(data) > 1:
        return data.decode("utf-16-le" if data[0] else "utf-16-be", "replace")
    data = data.removeprefix(codecs.BOM_UTF8)
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return data.decode("latin-1")


def _too_large(name: str) -> QirError:
    return QirError(f"the file is larger than the limit of {MAX_FILE_BYTES >> 20} MiB", name)
