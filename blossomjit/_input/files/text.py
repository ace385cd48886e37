"""From a file's bytes to text, and back. Every reader and writer goes through here."""

import codecs
import gzip
import os
import warnings
import zlib
from collections.abc import Iterable
from pathlib import Path

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_NOT_TEXT = {
    b"PK\x03\x04": "a zip archive or a spreadsheet: unpack it, or save it as CSV",
    b"\xd0\xcf\x11\xe0": "an Excel workbook: save it as CSV",
    b"\x93NUMPY": "a NumPy file: load it with np.load",
}


class FileProblem(ValueError):
    """What is wrong with a file. ``read_graph`` adds the file's name."""

    def __init__(self, line: int | None, cause: str) -> None:
        super().__init__(cause if line is None else f"line {line}: {cause}")


def read_text(path: Path, encoding: str | None) -> str:
    """Return the text, unpacked and decoded, with every line ending in a line feed."""
    data = path.read_bytes()
    if data.startswith(b"\x1f\x8b"):
        try:
            data = gzip.decompress(data)
        except (EOFError, OSError, zlib.error) as error:
            raise FileProblem(None, f"the gzip data is damaged or cut short ({error})") from None
    for signature, kind in _NOT_TEXT.items():
        if data.startswith(signature):
            raise FileProblem(None, f"this is {kind}")
    text = _decoded(data, encoding, path).lstrip("\ufeff").rstrip("\x1a")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise FileProblem(line, "there is a zero byte, so the file is damaged or is not text")
    return text if text.endswith("\n") else text + "\n"


def _decoded(data: bytes, encoding: str | None, path: Path) -> str:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), encoding)
    if encoding is None and b"\0" in data[:200]:  # UTF-16 with no mark: ASCII has a zero half
        even, odd = data[:200:2].count(0), data[1:200:2].count(0)
        if min(even, odd) * 8 < max(even, odd) > len(data[:200]) // 8:
            encoding = "utf-16-le" if odd > even else "utf-16-be"
    try:
        return data.decode(encoding or "utf-8")
    except LookupError:
        raise ValueError(f"encoding {encoding!r} is not known") from None
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding or "utf-8", "ignore").count("\n") + 1
        if encoding is not None or _is_mostly_utf8(data):
            cause = (
                f"this is not valid {encoding or 'UTF-8'}: it is damaged, or needs another encoding"
            )
            raise FileProblem(line, cause) from None
    try:
        text = data.decode("cp1252")
    except UnicodeDecodeError:
        raise FileProblem(
            line, "this is neither UTF-8 nor Windows-1252: name the encoding"
        ) from None
    warnings.warn(
        f"{path}, line {line}: this is not UTF-8, so it was read as Windows-1252. "
        "If names look wrong, name the encoding",
        stacklevel=5,
    )
    return text


def _is_mostly_utf8(data: bytes) -> bool:
    """In a code page, bytes beyond ASCII form valid UTF-8 only by rare accident."""
    ascii_only, valid = (
        len(data.decode("ascii", "ignore")),
        len(data.decode("utf-8", "ignore").encode()),
    )
    return 2 * (valid - ascii_only) > len(data) - ascii_only


def write_text(path: Path, parts: Iterable[str]) -> None:
    """Write UTF-8, packed if the name ends in .gz. An existing file survives a failed write."""
    target = path.resolve()
    is_replaceable = target.is_file() or not target.exists()  # not so a pipe or a device
    partial = target.with_name(f".{target.name}.{os.getpid()}.part") if is_replaceable else path
    try:
        with partial.open("wb") as file:
            if path.suffix.lower() == ".gz":
                with gzip.GzipFile("", "wb", 6, file, mtime=0) as packed:
                    packed.writelines(part.encode() for part in parts)
            else:
                file.writelines(part.encode() for part in parts)
        if is_replaceable:
            if target.exists():
                partial.chmod(target.stat().st_mode)
            partial.replace(target)
    except OSError as error:
        error.filename = str(path)
        raise
    finally:
        if is_replaceable:
            partial.unlink(missing_ok=True)
