"""A file that another program holds open, as Windows shows it."""

import errno
import os
from pathlib import Path


def hold_open(monkeypatch, path):
    """From now on ``path`` can be neither renamed nor replaced."""
    replace = os.replace

    def refusing(source, target):
        if path.resolve() in (Path(source), Path(target)):
            raise PermissionError(errno.EACCES, "Access is denied")
        replace(source, target)

    monkeypatch.setattr(os, "replace", refusing)
