"""Getting a file's bytes, unpacked, unless there are too many of them to hold."""

import gzip
import io
import os
import zlib
from collections.abc import Iterator
from pathlib import Path

from ..limits import memory_room, size_text
from .problems import FileProblem

MOST_BYTES = 16 * 2**30  # unpacked
_MEMORY_PER_BYTE = 5  # the bytes, their text, and a copy with other line endings
_USUAL_PACKING = 32  # text packs some times over; past this, it is measured before it is held
_CHUNK = 1 << 22


def read_bytes(path: Path) -> bytes:
    most = min(MOST_BYTES, memory_room() // _MEMORY_PER_BYTE)
    with path.open("rb") as file:
        size = os.fstat(file.fileno()).st_size  # 0 for a pipe
        _check_size(size, most)
        data = file.read() if size else b"".join(_chunks(file, most))
    if not data.startswith(b"\x1f\x8b"):
        return data
    try:
        return _unpacked(data, most)
    except (EOFError, OSError, zlib.error) as error:
        raise FileProblem(None, f"the gzip data is damaged or cut short ({error})") from None


def _unpacked(data: bytes, most: int) -> bytes:
    held, chunks = [], _chunks(gzip.GzipFile(fileobj=io.BytesIO(data)), most)
    for chunk in chunks:
        held.append(chunk)
        if (len(held) - 1) * _CHUNK > _USUAL_PACKING * len(data):
            held.clear()
            for _ in chunks:
                pass
            return gzip.decompress(data)
    return b"".join(held)


def _chunks(file: io.BufferedIOBase, most: int) -> Iterator[bytes]:
    size = 0
    while chunk := file.read(_CHUNK):
        _check_size(size := size + len(chunk), most)
        if len(chunk) == _CHUNK and not chunk.strip(b"\0"):
            raise FileProblem(None, "this is not text: it unpacks to a large run of zero bytes")
        yield chunk


def _check_size(size: int, most: int) -> None:
    if size > most:
        reason = "the limit for any file" if most == MOST_BYTES else "all that can fit in memory"
        raise FileProblem(
            None, f"it is too large: unpacked, its size is over {size_text(most)}, {reason}"
        )
