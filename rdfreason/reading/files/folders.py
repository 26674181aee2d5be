"""The files that a folder or a zip archive stands for."""

import os
import re
import stat
from collections import deque
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path

from rdfreason.errors import InputError
from rdfreason.reading.files.packing import PACKED, contents_of_archive, may_hold_rdf

Warn = Callable[[str], None]

_ENDING = rf"(\.(owl|owx|ofn|omn|obo|rdfs?|xml|ttl|n3|nt|nq|trig|json(ld)?)({PACKED})?|\.zip)"
RDF_ENDING = re.compile(_ENDING + "$", re.IGNORECASE)
CATALOG = "catalog-v001.xml"
_COMPANION = r"(md5|sha\d*)(sum)?|crc|sig|asc|log|done|ok|txt|md|html|rq|ya?ml|sw[op]"
_UNREADY = re.compile(rf"(?!.*\.({_COMPANION})$).+{_ENDING}\..|\.(~tmp~|rsync-partial)$", re.IGNORECASE)
"""Data with a further ending is unfinished, or packed in an unknown way. So is what rsync keeps aside."""
_BACKUP = re.compile(r"(~|\.bak|\.old|\.orig)$")


@dataclass
class Contents:
    """What lies at any depth in a folder or an archive. Hidden folders are not entered."""

    files: list[str] = field(default_factory=list)
    folders: list[str] = field(default_factory=list)
    hidden: list[str] = field(default_factory=list)
    empty: list[str] = field(default_factory=list)
    """The folders with nothing in them, which is how a disk looks that is not mounted."""
    unreadable: dict[str, str] = field(default_factory=dict)
    """The cause for each entry that is neither a file nor a folder that can be listed."""
    closed: list[str] = field(default_factory=list)
    """Those of the unreadable that are folders."""
    links_up: list[str] = field(default_factory=list)
    """The links to a folder around the given one, which would bring in all its neighbours."""


def files_in(
    paths: Iterable[str | os.PathLike[str]], warn: Warn, folders: bool = True, whole: bool = False
) -> list[str]:
    """Gives the names of the files, with the RDF files of each folder or archive in its place.

    If the data is needed `whole`, it refuses to leave out anything that may be a part of it.
    """
    names: list[str] = []
    for name in (os.fspath(path) for path in paths):
        try:
            is_folder = folders and os.path.isdir(name)
            for file in _chosen(name, contents_of(name), warn, whole) if is_folder else [name]:
                members, links = (contents_of_archive(file) if os.path.isfile(file) else None) or ([""], [])
                if len(members) == 1 and not links:
                    names.append(file)
                else:
                    unreadable = {f"{file}/{link}": "is a link inside an archive" for link in links}
                    contents = Contents([f"{file}/{member}" for member in members], unreadable=unreadable)
                    names += _chosen(file, contents, warn, whole)
        except OSError as error:
            raise InputError(f"{error.filename or name}: {_cause(error)}") from None
    return names


def is_read_in_a_folder(name: str) -> bool:
    last = os.path.basename(name)
    return not last.startswith(".") and last != CATALOG and RDF_ENDING.search(last) is not None


def contents_of(folder: str) -> Contents:
    """Follows links, and lists each folder once: under its own name, if it has one below the given folder."""
    contents, seen, pending = Contents(), set(), deque([folder])
    around = Path(os.path.realpath(folder)).parents
    while pending:
        if (place := Path(os.path.realpath(name := pending.popleft()))) in around:
            contents.links_up.append(name)
        elif place not in seen:
            seen.add(place)
            inner = _list(name, contents)
            pending.extendleft(path for path in reversed(inner) if not os.path.islink(path))
            pending.extend(filter(os.path.islink, inner))
    return contents


def _list(folder: str, contents: Contents) -> list[str]:
    """Adds what lies in the folder itself to the contents, and gives its subfolders."""
    try:
        names = sorted(os.listdir(folder))
    except OSError as error:
        contents.unreadable[folder] = _cause(error)
        contents.closed.append(folder)
        return []
    contents.folders.append(folder)
    contents.hidden += (os.path.join(folder, name) for name in names if name[0] == ".")
    if not (paths := [os.path.join(folder, name) for name in names if name[0] != "."]):
        contents.empty.append(folder)
    inner = []
    for path in paths:
        try:
            if stat.S_ISDIR(mode := os.stat(path).st_mode):
                inner.append(path)
            elif stat.S_ISREG(mode):
                contents.files.append(path)
            else:
                contents.unreadable[path] = "is neither a file nor a folder"
        except OSError as error:
            link = "is a link that cannot be followed: " if os.path.islink(path) else ""
            contents.unreadable[path] = link + _cause(error)
    return inner


def _chosen(holder: str, contents: Contents, warn: Warn, whole: bool) -> list[str]:
    for name, cause in contents.unreadable.items():
        if whole or is_read_in_a_folder(name) or name in contents.closed:
            raise InputError(f"{name}: {cause}")
        warn(f"{name}: {cause}; it was left out")
    for name in contents.links_up:
        warn(f"{name}: is a link to a folder around {holder}; it was left out")
    if not (chosen := list(filter(is_read_in_a_folder, contents.files))):
        raise InputError(f"{holder}: holds no file with the ending of an RDF or OWL syntax, such as .ttl")
    others = [name for name in contents.files if not RDF_ENDING.search(name)]
    if whole:
        _refuse_data_among(others, set(chosen))
        _mind_the_unseen(contents, warn)
    if others:
        more = f" and {len(others) - 3:,} more" if len(others) > 3 else ""
        first = ", ".join(os.path.relpath(name, holder) for name in others[:3])
        warn(f"{holder}: left out {first}{more}, for lack of an ending such as .ttl")
    return chosen


def _refuse_data_among(left_out: list[str], chosen: set[str]) -> None:
    for name in left_out:
        if _BACKUP.sub("", name) not in chosen and (_is_unready(name) or may_hold_rdf(name)):
            raise _refusal(name)


def _mind_the_unseen(contents: Contents, warn: Warn) -> None:
    # macOS keeps a file's attributes under its name with ._ in front.
    for name in (name for name in contents.hidden if not os.path.basename(name).startswith("._")):
        if _is_unready(name):
            raise _refusal(name)
        if RDF_ENDING.search(name):
            warn(f"{name}: is hidden; it was left out")
    for name in contents.empty:
        if os.path.islink(name):
            raise InputError(
                f"{name}: is a link to an empty folder, so --replace refuses it: is its disk mounted?"
            )
        warn(f"{name}: is an empty folder; --replace removes any data that it had before")


def _is_unready(name: str) -> bool:
    return _UNREADY.match(os.path.basename(name)) is not None and not RDF_ENDING.search(name)


def _refusal(name: str) -> InputError:
    return InputError(
        f"{name}: may be a part of the data, but has no ending such as .ttl, so --replace refuses to "
        "go on without it; rename it, unpack it, or move it away"
    )


def _cause(error: OSError) -> str:
    return (error.strerror or str(error)).lower()
