"""Writes files so that a failure leaves the old one whole."""

import errno
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

NO_ROOM = errno.ENOSPC, errno.EDQUOT, errno.EFBIG  # a full disk, a quota, or a limit on a file's size


def _is_stream(path: Path) -> bool:
    """A pipe or a device has nothing to lose, and must not be replaced by a file."""
    return path.exists() and not (path.is_file() or path.is_dir())


@contextmanager
def _draft_for(path: Path) -> Iterator[Path]:
    """A free name beside the target. Errors name `path`, and no draft is left behind."""
    target = path.resolve()  # a link stays a link
    draft = target.with_name(f".ssfbm-{secrets.token_hex(8)}.tmp")
    try:
        if path.exists() and not os.access(path, os.W_OK):  # replacing it would get around that
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
        yield draft
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        with suppress(OSError):
            draft.unlink()


def check_writable(path: Path) -> None:
    """Raises the OSError that `replacing` would begin with, before any work is spent."""
    with _draft_for(path) as draft:
        if not _is_stream(path):
            draft.write_bytes(b"\n")  # a full disk may still take an empty file


@contextmanager
def replacing(path: Path, mode: str, **options: Any) -> Iterator[IO[Any]]:
    """Like `open`, but what is written takes the place of the old file only once it is whole."""
    with _draft_for(path) as draft:
        if _is_stream(path):
            with path.open(mode, **options) as stream:
                yield stream
            return
        with draft.open(mode, **options) as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):  # there is no old file, or the disk knows no modes
            shutil.copymode(path, draft)
        draft.replace(path.resolve())


def write_atomically(path: Path, text: str) -> None:
    with replacing(path, "w", encoding="utf-8") as file:
        file.write(text)
