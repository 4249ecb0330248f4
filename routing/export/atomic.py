"""Writes a file whole or not at all, and never over an input."""

import errno
import os
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from ...calc.errors import InputError
from ..read.files import with_side_files

_DRAFTS = ".ductrun-draft-"


def refuse_input(path: Path, inputs: Iterable[Path]) -> None:
    """Raises InputError if `path` is one of these files or of their side files, by any link and in any case."""
    name, exists = os.path.realpath(path).casefold(), os.path.exists(path)  # noqa: PTH110 (it never raises)
    for file in (file for one in inputs if one.name for file in with_side_files(one)):
        if file.exists() and (os.path.realpath(file).casefold() == name or (exists and path.samefile(file))):
            raise InputError(f"{path}: it is an input, and is never overwritten. Write to another folder or name.")


def _unwritable(path: Path, error: OSError) -> InputError:
    advice = "Choose another folder or name."
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        advice = "Free some space, or write to another disk."
    elif isinstance(error, PermissionError) or error.errno in (errno.EBUSY, errno.ETXTBSY):
        advice = "Close it if CAD or a spreadsheet has it open, or choose another folder."
    return InputError(f"{path}: cannot be written ({error.strerror or error}). {advice}")


def make_folder(folder: Path) -> None:
    """With its parents. Raises InputError if it cannot be made."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except FileExistsError:
        raise InputError(f"{folder}: it is a file, not a folder. Name a folder to write to.") from None
    except OSError as error:
        raise _unwritable(folder, error) from None


@contextmanager
def replacing(path: Path, *, inputs: Iterable[Path] = ()) -> Iterator[Path]:
    """Gives a draft path to write to, which becomes `path` only if the block ends well.

    Raises InputError if `path` is one of `inputs`, or for any OSError. An older file then stays as it was.
    """
    refuse_input(path, inputs)
    make_folder(path.parent)
    folder = None
    try:
        # A folder of its own also catches whatever a library puts beside the draft, such as SQLite's journal.
        folder = Path(tempfile.mkdtemp(prefix=_DRAFTS, dir=path.parent))
        draft = folder / f"draft{path.suffix}"
        yield draft
        with draft.open("r+b") as file:
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError as error:
        raise _unwritable(path, error) from None
    finally:
        if folder:
            shutil.rmtree(folder, ignore_errors=True)


def remove_drafts(folder: Path) -> None:
    """Clears up after a process that was killed while it wrote here."""
    for drafts in folder.glob(f"{_DRAFTS}*"):
        shutil.rmtree(drafts, ignore_errors=True)


def write_text(path: Path, text: str, *, inputs: Iterable[Path] = ()) -> None:
    """As UTF-8, through `replacing`."""
    with replacing(path, inputs=inputs) as draft:
        draft.write_text(text, encoding="utf-8", errors="replace", newline="\n")
