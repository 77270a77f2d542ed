"""Works round the paths that GDAL and libosmium cannot take."""

import shutil
from contextlib import suppress
from pathlib import Path


def confuses_gdal(path: Path) -> bool:
    """Tell whether pyogrio would read a path as a URL, or as a member of an archive."""
    return any(mark in str(path) for mark in "!;?\t\r\n") or str(path).encode(errors="replace").decode() != str(path)


def link_or_copy(path: Path, alias: Path) -> Path:
    """Make a file or a folder available under another name, as cheaply as the system allows."""
    for link in (alias.symlink_to, alias.hardlink_to):
        with suppress(OSError):
            link(path.absolute())
            return alias
    return Path(shutil.copytree(path, alias) if path.is_dir() else shutil.copyfile(path, alias))
