"""The one place where files are read, decoded and written."""

import codecs
import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager

from ..base.errors import InputError, shown

PathLike = str | os.PathLike[str]
_PIECE = 1 << 20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def file_name(path: object) -> str:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected a file name, not {shown(path)}")
    return "<stdin>" if path == "-" else os.fsdecode(path)


def suffix(path: PathLike) -> str:
    return os.path.splitext(path)[1].lower()


def beside(path: PathLike, relative: object) -> str:
    """A path written inside a file is relative to that file."""
    if not isinstance(relative, str):
        raise InputError(f"expected a file name, not {shown(relative)}")
    return os.path.join(os.path.dirname(path) or os.curdir * (relative == "-"), relative.replace("\\", "/"))


@contextmanager
def _naming(path: PathLike, action: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except IsADirectoryError:
        raise InputError("this is a folder, not a file", file_name(path)) from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or str(error)
        raise InputError(f"cannot {action} the file: {cause.lower()}", file_name(path)) from None


def too_large(cap: int) -> str:
    return f"the input is larger than {cap >> 20} MiB, which is the limit"


def require_at_most(path: PathLike, cap: int) -> None:
    """By the size alone, which a pipe does not have."""
    with _naming(path, "read"):
        facts = os.stat(0 if path == "-" else path)
    if stat.S_ISREG(facts.st_mode) and facts.st_size > cap:
        raise InputError(too_large(cap), file_name(path))


def chunks(path: PathLike, cap: int) -> Iterator[bytes]:
    """A file's start and then the rest, or a pipe as it arrives. '-' is standard input."""
    file_name(path)  # open() would take a number for a descriptor
    with _naming(path, "read"), open(0 if path == "-" else path, "rb", 0, closefd=path != "-") as file:
        facts = os.fstat(file.fileno())
        require_at_most(path, cap)
        size = _PIECE
        while chunk := file.read(size):
            yield chunk
            size = max(facts.st_size, _PIECE)


def gather(pieces: Iterator[bytes], cap: int, name: str, head: bytes = b"") -> bytes:
    data = bytearray(head)
    for piece in pieces:
        data += piece
        if len(data) > cap:
            break
    if len(data) > cap:
        raise InputError(too_large(cap), name)
    return bytes(data)


def marked_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark shows, or the zero bytes of UTF-16 without one."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if len(data) >= 2 and (data[0] == 0) != (data[1] == 0):
        return "utf-16-le" if data[0] else "utf-16-be"
    return None


def decode(data: bytes, name: str, encoding: str | None) -> str:
    """Text with \\n line ends. A legacy code page cannot be told from the bytes, so it is never guessed."""
    if data.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0")):
        raise InputError("this is a workbook or an archive, not text", name)
    encoding = marked_encoding(data) or encoding or "utf-8"
    try:
        text = data.decode(encoding)
    except LookupError:
        raise InputError(f"unknown encoding {shown(encoding)}") from None
    except UnicodeError as error:
        start = getattr(error, "start", 0)
        cause = (
            f"byte 0x{data[start]:02x} is not valid {encoding.upper()}; save the file as UTF-8, "
            "or name its encoding, as in --encoding cp1252"
        )
        raise InputError(cause, name, data.count(b"\n", 0, start) + 1) from None
    text = (
        text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a")
    )
    if "\0" in text:
        raise InputError(
            "the file holds a zero byte, so it is not text", name, line_at(text, text.index("\0"))
        )
    if not text.strip():
        raise InputError("the file is empty", name)
    return text


def read_bytes(path: PathLike, cap: int) -> bytes:
    return gather(chunks(path, cap), cap, file_name(path))


def read_text(path: PathLike, cap: int, encoding: str | None) -> str:
    return decode(read_bytes(path, cap), file_name(path), encoding)


def line_at(text: str, offset: int) -> int:
    return text.count("\n", 0, offset) + 1


def require_writable(path: PathLike) -> None:
    """So that a long search does not end with nowhere to go."""
    with _naming(path, "write"):
        if os.path.isdir(path):
            raise IsADirectoryError
        os.listdir(os.path.dirname(path) or os.curdir)


def write_whole(path: PathLike, text: str) -> None:
    """The file ends up complete, or as it was."""
    data = text.encode(errors="replace")
    require_writable(path)
    with _naming(path, "write"):
        if os.path.exists(path) and not os.path.isfile(path):
            with open(path, "wb") as device:
                device.write(data)
            return
        target = os.path.realpath(path)
        draft = os.path.join(os.path.dirname(target), f".spot-minviol-{os.urandom(6).hex()}")
        try:
            with open(draft, "xb") as file:
                file.write(data)
            if os.path.exists(target):
                os.chmod(draft, stat.S_IMODE(os.stat(target).st_mode))
            os.replace(draft, target)
        finally:
            if os.path.exists(draft):
                os.unlink(draft)
