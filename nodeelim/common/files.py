"""Reading text files in the common encodings, and writing files atomically."""

import hashlib
import json
import os
import re
import secrets
from collections.abc import Callable
from pathlib import Path
from typing import Any

import charset_normalizer

from nodeelim.common.errors import InputError
from nodeelim.common.limits import MAX_FILE_BYTES

PathLike = str | os.PathLike[str]

ANY_WRITE_PERMISSION = 0o222
ENCODINGS = ["utf_8", "cp1252", "utf_16", "utf_16_le", "utf_16_be", "utf_32"]


def read_bytes(path: PathLike) -> bytes:
    """The content of a file. Raises InputError if it is unreadable or exceeds the size limit."""
    try:
        with open(path, "rb") as file:
            too_large = os.fstat(file.fileno()).st_size > MAX_FILE_BYTES
            data = b"" if too_large else file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from error
    if too_large or len(data) > MAX_FILE_BYTES:
        raise InputError(f"{path} is larger than the limit of {MAX_FILE_BYTES >> 20} MiB")
    return data


def checksum(path: PathLike) -> str:
    return hashlib.sha256(read_bytes(path)).hexdigest()


def decode(data: bytes, name: PathLike) -> str:
    """The text of a file in Unicode or the Western code page, with plain line ends."""
    # A table is mostly digits and punctuation, which the default threshold takes for noise.
    matches = charset_normalizer.from_bytes(data, cp_isolation=ENCODINGS, threshold=10)
    # The library ranks by language, which a table lacks. A wrong decoding has less plain ASCII.
    text = min(map(str, matches), key=_measure_non_ascii, default="")
    text = text.replace("\ufeff", "").rstrip("\x1a\0")
    if not matches or "\0" in text:
        raise InputError(f"{name} is not a text file; save it as UTF-8")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _measure_non_ascii(text: str) -> float:
    """The share of characters that are neither printable ASCII nor white space."""
    return re.subn(r"[^\t-~]", "", text)[1] / (len(text) + 1)


def parse_json(text: str, name: PathLike, number: Callable[[str], Any] = float) -> dict[str, Any]:
    """A JSON object, or an error with the line number."""
    document = parse_json_value(text, name, number)
    if not isinstance(document, dict):
        raise InputError(f"{name}: expected a JSON object, in braces")
    return document


def parse_json_value(text: str, name: PathLike, number: Callable[[str], Any] = float) -> Any:
    """Any JSON value, or an error with the line number."""

    def refuse(constant: str) -> None:
        line = text.count("\n", 0, text.find(constant)) + 1
        raise InputError(f"{name}, line {line}: {constant} is not a finite number")

    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        entries: dict[str, Any] = {}
        for key, value in pairs:
            if entries.setdefault(key, value) != value:
                raise InputError(f"{name}: the key {key!r:.40} appears twice, with two values")
        return entries

    try:
        return json.loads(
            text, parse_float=number, parse_constant=refuse, object_pairs_hook=without_repeats
        )
    except json.JSONDecodeError as error:
        cause = error.msg if text[error.pos :].strip() else "the file is empty or cut short"
        raise InputError(f"{name}, line {error.lineno}: not valid JSON: {cause}") from error
    except InputError:
        raise
    except (RecursionError, ValueError, ArithmeticError) as error:
        raise InputError(f"{name}: the JSON is nested too deeply or has a huge number") from error


def read_json(path: PathLike) -> dict[str, Any]:
    """The JSON object in a file."""
    return parse_json(decode(read_bytes(path), path), path)


def check_writable(path: PathLike) -> None:
    """Fail now, not after a long build, if `path` cannot be written."""
    if Path(path).is_dir():
        raise InputError(f"cannot write {path}: it is a folder")
    if not _is_stream(path):
        _write_beside(path, b"").unlink()


def write_atomically(path: PathLike, content: str | bytes) -> None:
    """Write a file so that readers see either its old content or all of the new."""
    data = content.encode() if isinstance(content, str) else content
    try:
        if _is_stream(path):
            Path(path).write_bytes(data)
            return
        partial = _write_beside(path, data)
        try:
            partial.replace(os.path.realpath(path))
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from error


def _is_stream(path: PathLike) -> bool:
    """A device or a pipe, which must be written to and never replaced."""
    return os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path)


def _is_read_only(path: Path) -> bool:
    if not os.path.isfile(path):
        return False
    return not (os.access(path, os.W_OK) and path.stat().st_mode & ANY_WRITE_PERMISSION)


def _write_beside(path: PathLike, data: bytes) -> Path:
    """Write `data` to a new temporary file in the folder of `path`, and return that file's path."""
    target = Path(os.path.realpath(path))
    if _is_read_only(target):  # renaming over it would succeed
        raise InputError(f"cannot write {path}: it is read-only")
    partial = target.with_name(f".{target.name[:100]}.{secrets.token_hex(4)}.partial")
    written = False
    try:
        with open(partial, "xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        written = True
    except OSError as error:
        cause = error.strerror if target.parent.is_dir() else "its folder does not exist"
        raise InputError(f"cannot write {path}: {cause}") from error
    finally:
        if not written and os.path.lexists(partial):
            partial.unlink()
    return partial
