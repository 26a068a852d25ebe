"""Writing files so that a failure or an interrupt leaves the old ones whole."""

from __future__ import annotations

import errno
import os
import shutil
import uuid
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path


class ExportError(Exception):
    """Why something was not written, in a sentence for the user."""


@contextmanager
def blamed_on(path: str | Path) -> Iterator[None]:
    """Within this, the system's refusal becomes an ExportError that names ``path``."""
    try:
        yield
    except OSError as error:
        raise ExportError(f"Cannot write {path}: {error.strerror or error}.") from error


def writable(path: str | Path) -> Path:
    """The file that ``path`` leads to, once it is known that it may be made or replaced."""
    if "\0" in str(path):
        raise ExportError(f"{str(path)!r} is not a file name.")
    with blamed_on(path):
        target = Path(os.path.realpath(path))
        if not target.parent.is_dir():
            raise OSError(errno.ENOENT, f"there is no folder {target.parent}")
        if not os.access(target.parent, os.W_OK | os.X_OK):
            raise OSError(errno.EACCES, "its folder is read-only")
        if target.exists() and not target.is_file():
            raise OSError(errno.EEXIST, "a folder or a device has that name")
        # Renaming over a file would ignore its protection.
        if target.exists() and not os.access(target, os.W_OK):
            raise OSError(errno.EACCES, "the file is read-only")
    return target


class _Replacement:
    """One file on its way into place. Each step is a rename, so the disk tells how far it has got."""

    def __init__(self, path: Path) -> None:
        self.path, self.target = path, writable(path)
        self.had_old = self.target.exists()
        self.draft = self.target.with_name(f".mechgeom-{uuid.uuid4().hex[:12]}.tmp")
        self.backup = self.draft.with_suffix(".old")

    def write_draft(self, content: bytes) -> None:
        with blamed_on(self.path), self.draft.open("xb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        # There may be no old file, and memory cards keep no modes.
        with suppress(OSError):
            shutil.copymode(self.target, self.draft)

    def put_in_place(self, keep_old: bool) -> None:
        with blamed_on(self.path):
            # Not a hard link: one to a file that cannot be replaced could not be deleted again either.
            if keep_old and self.had_old:
                os.replace(self.target, self.backup)
            os.replace(self.draft, self.target)

    def undo(self) -> None:
        """May be repeated."""
        if self.backup.exists():
            os.replace(self.backup, self.target)
        elif not self.had_old and not self.draft.exists():
            self.target.unlink(missing_ok=True)


def save(files: Mapping[Path, bytes]) -> None:
    """Write all of the files, or leave all as they were.

    Each is drafted beside its place. The old ones are set aside until the last rename, which commits all.
    """
    replacements = [_Replacement(path) for path in files]
    try:
        for each in replacements:
            each.write_draft(files[each.path])
        _commit(replacements)
    finally:
        _delete(each.draft for each in replacements)


def _commit(replacements: list[_Replacement]) -> None:
    try:
        for each in replacements:
            each.put_in_place(keep_old=each is not replacements[-1])
    except BaseException as failure:
        # An interrupt may also come just after the last rename, when there is nothing to take back.
        if replacements[-1].draft.exists() and (stranded := _roll_back(replacements)):
            raise ExportError(" ".join([str(failure) or "Cancelled.", *stranded])) from failure
        _delete(each.backup for each in replacements)
        raise
    _delete(each.backup for each in replacements)


def _roll_back(replacements: list[_Replacement]) -> list[str]:
    """A sentence for each file that could not be put back."""
    waiting, stranded = list(replacements), []
    while waiting:
        # A second Ctrl-C asks for what is being done already.
        with suppress(KeyboardInterrupt):
            each = waiting[-1]
            try:
                each.undo()
            except OSError:
                fate = f"put back, and is kept as {each.backup}" if each.had_old else "removed again"
                stranded.append(f"The {'old' if each.had_old else 'new'} {each.path} could not be {fate}.")
            waiting.pop()
    return stranded


def _delete(paths: Iterable[Path]) -> None:
    for path in paths:
        with suppress(OSError):
            path.unlink()
