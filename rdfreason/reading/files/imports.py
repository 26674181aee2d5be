"""Ontology files with all that they import."""

import os
import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import unquote

from rdfreason.errors import InputError
from rdfreason.reading.files.catalogs import Catalogs, key_of
from rdfreason.reading.files.folders import RDF_ENDING
from rdfreason.reading.files.ontology_file import OntologyFile, read_ontology_file
from rdfreason.reading.files.overwriting import OverwriteError, only_looking_at, refuse_if_output
from rdfreason.reading.files.text import Text
from rdfreason.reading.files.web import download, is_remote, path_of
from rdfreason.reading.files.witness import observe, observed_file

_BUILT_IN = re.compile(
    r"www\.w3\.org/(2002/07/owl|2000/01/rdf-schema|1999/02/22-rdf-syntax-ns|2001/XMLSchema|2003/11/swrlb?)"
    r"|www\.daml\.org/rules/proposal/swrlb?|(swrl|sqwrl)\.stanford\.edu/ontologies/.*/(swrla|sqwrl)"
)
_ACCEPT = "application/rdf+xml, text/turtle, application/owl+xml;q=0.9, application/ld+json;q=0.8, */*;q=0.1"
_HEADER = re.compile("Ontology|^ontology:", re.MULTILINE)
_SMALL = 2**21
"""The characters of a file whose text is kept, and which is read just to see whether it has a rival claim."""


@dataclass(frozen=True)
class MissingImport:
    iri: str
    importer: str
    reason: str


def with_imports(
    given: Iterable[OntologyFile], fetch: bool, ignored: Iterable[str] = ()
) -> tuple[list[OntologyFile], list[MissingImport]]:
    """Gives the files and all that they import, but for the `ignored` imports, which it does not look for.

    A doubt about an import is among its importer's warnings.
    """
    files, missing, finder = list(given), [], _Finder(fetch)
    if not any(file.imports for file in files):
        return files, []
    known = {key_of(iri) for file in files for iri in file.header | file.addresses}
    known.update(map(key_of, ignored))
    for file in files:
        finder.note(file)
    for file in files:
        for iri in file.imports:
            if key_of(iri) in known or _BUILT_IN.fullmatch(_bare(iri)):
                continue
            known.add(key_of(iri))
            try:
                found = finder.find(iri, file)
            except LookupError as error:
                missing.append(MissingImport(iri, file.name, error.args[0]))
                continue
            known |= set(map(key_of, found.header | found.addresses))
            if all(found.triples != other.triples for other in files):
                files.append(found)
                finder.note(found)
        file.warnings += finder.take_warnings()
    supplied = {key_of(iri) for file in files for iri in file.header}
    return files, [gap for gap in missing if key_of(gap.iri) not in supplied]


def _bare(iri: str) -> str:
    return RDF_ENDING.sub("", key_of(iri))


class _Finder:
    """Looks for imports, and parses no file twice."""

    def __init__(self, fetch: bool) -> None:
        self._fetch = fetch
        self._warnings: list[str] = []
        self._catalogs = Catalogs(self._warnings.append)
        self._folders: dict[Path, None] = {}
        self._listings: dict[Path, list[tuple[Path, str]]] = {}
        self._parsed: dict[str, OntologyFile | InputError] = {}
        self._texts: dict[Path, str] = {}

    def note(self, file: OntologyFile) -> None:
        """Takes note of a file that is in use, whose folder is then searched too."""
        if os.path.isfile(file.name):
            self._folders[Path(file.name).parent] = None
            self._parsed[os.path.abspath(file.name)] = file

    def take_warnings(self) -> list[str]:
        taken = list(dict.fromkeys(self._warnings))
        self._warnings.clear()
        return taken

    def find(self, iri: str, importer: OntologyFile) -> OntologyFile:
        """Looks in the catalogs, at the IRI's own address on disk, in the folders, and then on the web."""
        own = [Path(importer.name).parent] if os.path.isfile(importer.name) else []
        folders = dict.fromkeys([*own, *self._folders])
        listed = next(filter(None, (self._catalogs.address_of(iri, folder) for folder in folders)), None)
        if listed and not is_remote(listed):
            return self._as_listed(self._read(listed), iri)
        if iri.startswith("file:") and not is_remote(importer.name) and observed_file(path_of(iri)):
            return self._read(path_of(iri))
        for folder in folders:
            if found := self._in_folder(iri, folder, importer):
                return found
        remote = listed or (iri if is_remote(iri) else None)
        if remote and self._fetch:
            try:
                address, content, _ = download(remote, _ACCEPT)
                file = read_ontology_file(address, content, fetch=True)
                return self._as_listed(file, iri) if listed else file
            except (OSError, InputError) as error:
                raise LookupError(f"the import could not be fetched: {error}") from None
        hint = ", allow --fetch-imports," if remote else ""
        raise LookupError(f"the import was not found; give its file with --tbox{hint} or use --ignore-import")

    def _as_listed(self, file: OntologyFile, iri: str) -> OntologyFile:
        """Gives the file that a catalog has for the IRI, and warns if it claims to be another ontology."""
        if file.header and _bare(iri) not in map(_bare, file.header | file.addresses):
            self._warnings.append(
                f"a catalog gives {file.name} for <{iri}>, but that file is the ontology "
                f"<{min(file.header)}>; it is used all the same"
            )
        return file

    def _read(self, name: str) -> OntologyFile:
        refuse_if_output(name)  # It may have been parsed before, when it was only looked at.
        if (path := os.path.abspath(name)) not in self._parsed:
            try:
                self._parsed[path] = read_ontology_file(name, fetch=self._fetch)
            except InputError as error:
                self._parsed[path] = error
        if isinstance(found := self._parsed[path], InputError):
            raise found
        return found

    def _in_folder(self, iri: str, folder: Path, importer: OntologyFile) -> OntologyFile | None:
        """Gives the file whose header has the IRI, or else one with its name that claims to be nothing else.

        A file: IRI from another computer gives no more than a name, so there the name is enough.
        """
        stem = RDF_ENDING.sub("", unquote(re.split(r"[/:#]", key_of(iri))[-1]))
        claimants: list[OntologyFile] = []
        namesake = None
        for path, own_stem in sorted(self._listing(folder), key=lambda entry: entry[1] != stem):
            has_name = own_stem == stem
            if not has_name and own_stem == path.name:
                continue
            try:
                with only_looking_at(str(path)):
                    if (claimants or not has_name) and not self._may_declare(path, stem, bool(claimants)):
                        continue
                    file = self._read(str(path))
            except InputError as error:
                if isinstance(error, OverwriteError) or (has_name and not claimants):
                    refuse_if_output(str(path))
                    raise
                continue
            if _bare(iri) in map(_bare, file.header | file.addresses):
                claimants.append(file)
            elif (
                has_name and file.triples != importer.triples and (iri.startswith("file:") or not file.header)
            ):
                namesake = namesake or file
        for file in claimants or filter(None, [namesake]):
            refuse_if_output(file.name)
        for rival in (file for file in claimants[1:] if file.triples != claimants[0].triples):
            self._warnings.append(
                f"both {claimants[0].name} and {rival.name} claim <{iri}>; the first is used, unless you "
                "give the other with --tbox"
            )
        return claimants[0] if claimants else namesake

    def _listing(self, folder: Path) -> list[tuple[Path, str]]:
        """Gives the files of a folder, each with its name less the ending."""
        if folder not in self._listings:
            observe(folder)
            paths = sorted(filter(Path.is_file, folder.iterdir()))
            self._listings[folder] = [(path, RDF_ENDING.sub("", path.name)) for path in paths]
        return self._listings[folder]

    def _may_declare(self, path: Path, stem: str, only_if_small: bool) -> bool:
        """Says whether the text of a file has both the name and the header of an ontology."""
        if path in self._texts:
            return stem in self._texts[path] and bool(self._texts[path])
        if only_if_small and path.stat().st_size > _SMALL:
            observe(path)
            return False
        has_stem = has_header = False
        start = ""
        for chunk in Text(str(path)).chunks():
            has_stem, has_header = has_stem or stem in chunk, has_header or bool(_HEADER.search(chunk))
            start += chunk if len(start) <= _SMALL else ""
        if len(start) <= _SMALL or not has_header:
            self._texts[path] = start if has_header else ""
        return has_stem and has_header and not (only_if_small and len(start) > _SMALL)
