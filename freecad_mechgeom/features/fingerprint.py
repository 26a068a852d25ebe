"""Short digests of all that results and shapes depend on: the inputs, the files they name, and our code."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Iterator
from pathlib import Path

import mechgeom
from mechgeom.framework.parameters import Type
from mechgeom.framework.spec import Spec


def _code_digest() -> str:
    """The same for a checkout and a wheel, wherever they lie and whatever their line endings."""
    here = Path(__file__).parent
    digest = hashlib.sha256()
    for package in (Path(mechgeom.__file__).parent, here.with_name("shapes"), here):
        # Editors and macOS leave hidden files beside the modules.
        for parts in sorted(path.relative_to(package).parts for path in package.rglob("[!.]*.py")):
            digest.update("/".join((package.name, *parts, "\0")).encode())
            digest.update(package.joinpath(*parts).read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


#: Taken at import. Later, it could vouch for an update that this session has not loaded.
_CODE = _code_digest()


def file_stamp(path: str) -> tuple[int, int]:
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return 0, 0
    return status.st_mtime_ns, status.st_size


def file_stamps(spec: Spec | None) -> Iterator[tuple[int, int]]:
    """Of every file that the design or an ancestor reads."""
    while spec:
        for parameter in spec.parameters():
            if parameter.type is Type.FILE:
                yield file_stamp(getattr(spec, parameter.name))
        spec = spec.parent


def _mark(key: object, spec: Spec) -> str:
    return hashlib.sha256(repr((_CODE, key, list(file_stamps(spec)))).encode()).hexdigest()[:20]


def code_mark() -> str:
    """Equal for shapes whose faces and edges are numbered by the same rules."""
    return _CODE[:8]


def design_mark(spec: Spec) -> str:
    """Equal for designs that have the same results."""
    return _mark(spec, spec)


def shape_mark(spec: Spec) -> str:
    """Equal for designs that have the same shape."""
    return _mark(spec.shape_key(), spec)
