"""What the readers of binary files share: one refusal for damage, and careful unpacking."""

import io
import logging
import warnings
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from math import inf
from pathlib import Path
from typing import BinaryIO

from ecgteach.errors import EcgError

_PIECE_BYTES = 65_536


@contextmanager
def refusing_damage(path: Path, kind: str, library: str = "") -> Iterator[None]:
    """Turn whatever a parser raises into one refusal, and keep its `library` from logging.

    Parsers raise a dozen kinds of error, and their messages and warnings may quote the file.
    """
    logger = logging.getLogger(library or __name__)
    was_disabled, logger.disabled = logger.disabled, True
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (EcgError, PermissionError, MemoryError, ImportError):
        raise
    except Exception:
        raise EcgError(
            f"{path.name} is cut off or damaged: it does not follow the {kind} format. "
            "Copy or export it again."
        ) from None
    finally:
        logger.disabled = was_disabled


class GuardedFile(io.BufferedReader):
    """A file for a parser that believes every length and count that it finds there."""

    def __init__(self, path: Path, most_reads: float = inf) -> None:
        super().__init__(io.FileIO(path))
        self._size, self._reads_left = path.stat().st_size, most_reads

    def read(self, size: int | None = -1, /) -> bytes:
        """Read as usual, but never set aside more than the file holds, nor go on for ever."""
        self._reads_left -= 1
        if self._reads_left < 0:
            raise EOFError
        return super().read(size and min(size, self._size))


class Unpacking:
    """Reads zlib data from a file, and unpacks no more than is asked for.

    A megabyte can unpack to a gigabyte, so sizes must be checked on the way.
    """

    def __init__(self, file: BinaryIO, has_header: bool = True) -> None:
        self._file = file
        self._unpacker = zlib.decompressobj(zlib.MAX_WBITS if has_header else -zlib.MAX_WBITS)
        self._position = 0

    def read(self, count: int) -> bytearray:
        """Return the next `count` bytes, or fewer at the end."""
        content = bytearray()
        while len(content) < count and not self._unpacker.eof:
            packed = self._unpacker.unconsumed_tail or self._file.read(_PIECE_BYTES)
            piece = self._unpacker.decompress(packed, count - len(content))
            if not packed and not piece and not self._unpacker.eof:
                raise EOFError
            content += piece
        self._position += len(content)
        return content

    def tell(self) -> int:
        """Return how many bytes have been unpacked."""
        return self._position

    def seek(self, position: int) -> None:
        """Move on to `position`, or to the end if that comes first."""
        while self.read(min(position - self._position, 16 * _PIECE_BYTES)):
            pass

    def expect_end(self) -> None:
        """Raise unless the data end here. Only at their end does zlib test the checksum."""
        if self.read(1):
            raise ValueError
