"""The public data set that the manifests in plans/ refer to."""

import subprocess
import sys
from pathlib import Path, PurePosixPath

from planflex.bench.case import ROLES

NAME = "IPC-Solutions"
"""The folder with which each path in a manifest begins."""
ADDRESS = f"https://github.com/sabah0312/{NAME}"


def link(data: Path, folder: Path):
    """Make a copy that is already on disk the data set of `folder`."""
    home = folder / NAME
    if not data.is_dir():
        sys.exit(f"error: {data}: no such folder")
    if home.resolve() == data.resolve():
        return
    if home.is_symlink():
        home.unlink()
    elif home.exists():
        sys.exit(f"error: {home} holds a fetched copy: remove it, or leave out --data")
    home.symlink_to(data.resolve(), target_is_directory=True)


def provide(cases, folder: Path, address: str):
    """Fetch those files of `cases` that `folder` lacks. A linked copy is never changed."""
    home = folder / NAME
    names = {PurePosixPath(getattr(case, role)) for case in cases for role in ROLES}

    def missing():
        return sorted(name for name in names if not (folder / name).is_file())

    if missing() and not home.is_symlink():
        _fetch({str(name.parent.relative_to(NAME)) for name in missing()}, home, address)
    if lacking := missing():
        sys.exit(f"error: {home.resolve()} lacks {len(lacking)} files, such as {lacking[0]}")


def _fetch(folders, home: Path, address: str):
    """Only these folders, since most of the data set is results that no table reads."""
    if not (home / ".git").exists():
        _git("clone", "--depth=1", "--filter=blob:none", "--sparse", "--", address, home)
    _git("-C", home, "sparse-checkout", "add", "--stdin", lines=sorted(folders))


def _git(*words, lines=()):
    try:
        subprocess.run(["git", *words], input="\n".join(lines), text=True, check=True)
    except (OSError, subprocess.CalledProcessError):
        sys.exit("error: git could not fetch the data set: --data names a copy that is on disk")
