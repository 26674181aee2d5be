"""What Oxigraph's JSON-LD parser leaves to its caller: remote contexts, and saying what it drops."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import urljoin

import pyoxigraph as ox

from rdfreason import limits
from rdfreason.errors import InputError
from rdfreason.reading.files.catalogs import Catalogs, key_of
from rdfreason.reading.files.folders import Warn
from rdfreason.reading.files.json_ld_keys import Pruner
from rdfreason.reading.files.nesting import check_json_depth
from rdfreason.reading.files.text import Text, syntax_error
from rdfreason.reading.files.web import download, is_remote, path_of
from rdfreason.reading.files.witness import observed_file

_MAY_REFER = re.compile(r'"@import"|"@context"\s*:\s*["\[]')
_KEYWORD = re.compile(r'"(@[A-Za-z]+)"\s*:')
_LIKE_A_KEYWORD = re.compile(r'(?<!\\)"(@[A-Za-z]+)"(?!\s*:)')
_MARK = "dropped: "
_KEYWORDS = {
    "@" + word
    for word in [
        "base",
        "container",
        "context",
        "direction",
        "graph",
        "id",
        "import",
        "included",
        "index",
        "json",
        "language",
        "list",
        "nest",
        "none",
        "prefix",
        "propagate",
        "protected",
        "reverse",
        "set",
        "type",
        "value",
        "version",
        "vocab",
    ]
}
_ALTERNATE = re.compile(r"<([^>]*)>[^,]*application/ld\+json")


class ContextInliner:
    """Puts the contexts that a document refers to into its text. `folder` is where the document lies."""

    def __init__(self, folder: Path | None, fetch: bool, warn: Warn) -> None:
        self._folder, self._fetch, self._warn = folder, fetch, warn
        self._loaded: dict[str, tuple[str, Any]] = {}
        self._uses = self._size = 0

    def written_out(self, text: str, location: str) -> str:
        """Gives the text itself if it refers to no context, so that its errors keep their lines."""
        if not _MAY_REFER.search(text):
            return text
        document, self._uses, self._size = _parsed(text), 0, -20 * len(text)
        self._replace_in(document, location, 0)
        if not self._uses:
            return text
        text = json.dumps(document)
        check_json_depth(Text(location, text.encode()))
        return text

    def _replace_in(self, document: Any, location: str, depth: int) -> None:
        pending = [document]
        while pending:
            part = pending.pop()
            if isinstance(part, list):
                pending += part
            elif isinstance(part, dict):
                pending += (value for key, value in part.items() if key not in ("@context", "@value"))
                if "@context" in part:
                    contexts = list(self._expanded(part["@context"], location, depth))
                    part["@context"] = contexts[0] if len(contexts) == 1 else contexts

    def _expanded(self, context: Any, location: str, depth: int) -> Iterator[Any]:
        if depth > limits.NESTING:
            raise SyntaxError("its JSON-LD contexts refer to themselves, or are nested too deeply")
        for part in context if isinstance(context, list) else [context]:
            if isinstance(part, str):
                yield from self._referred(part, location, depth)
                continue
            if isinstance(part, dict):
                self._replace_in(list(part.values()), location, depth + 1)
                if isinstance(part.get("@import"), str):
                    for imported in self._referred(part.pop("@import"), location, depth):
                        part = imported | part if isinstance(imported, dict) else part
            yield part

    def _referred(self, reference: str, location: str, depth: int) -> Iterator[Any]:
        try:
            address = urljoin(location, reference)
        except ValueError:
            raise SyntaxError(f"the address of its context is not valid: {reference[:100]}") from None
        if address not in self._loaded:
            self._loaded[address] = self._load(address, location)
        found_at, text = self._loaded[address]
        self._uses, self._size = self._uses + 1, self._size + len(text) + 1000
        if self._size > limits.UNPACKED_BYTES:
            raise SyntaxError("its contexts are too large to repeat; name them once, at the top")
        for context in self._expanded(json.loads(text), found_at, depth + 1):
            # The base of a context from elsewhere does not count.
            yield {k: x for k, x in context.items() if k != "@base"} if isinstance(context, dict) else context

    def _load(self, address: str, referrer: str) -> tuple[str, str]:
        """Gives the address at which a context was found, and the context as JSON."""
        place = self._place_of(address, referrer)
        if not is_remote(place):
            text, found_at = Text(place), address if is_remote(address) else Path(place).absolute().as_uri()
        elif self._fetch:
            found_at, content = _fetched(place)
            text = Text(found_at, content)
        else:
            raise SyntaxError(
                f"its JSON-LD context is remote; save <{address}> beside it as {_file_name(address)}, "
                "or allow --fetch-imports"
            )
        try:
            check_json_depth(text)
            document = _parsed(text.whole())
        except SyntaxError as error:
            raise syntax_error(text.name, error) from None
        if not isinstance(document, dict) or "@context" not in document:
            raise InputError(f"{text.name}: is given as a JSON-LD context, but has no @context")
        return found_at, json.dumps(document["@context"])

    def _place_of(self, address: str, referrer: str) -> str:
        """Gives a path, or an address on the web."""
        if self._folder is not None:
            if listed := Catalogs(self._warn).address_of(address, self._folder):
                return listed
            if observed_file(saved := self._folder / _file_name(address)):
                return str(saved)
        if is_remote(address):
            return address
        if address.startswith("file:") and not is_remote(referrer) and observed_file(path_of(address)):
            return path_of(address)
        raise SyntaxError(f"its JSON-LD context <{address}> was not found")


def without_dropped_nodes(text: str) -> str:
    """Gives the text itself if no dropped key has a node under it, so that its errors keep their lines."""
    pruner = Pruner(_KEYWORDS)
    with suppress(SyntaxError):  # Oxigraph's parser is to have its say.
        pruner.prune(document := _parsed(text))
    return json.dumps(document) if pruner.has_pruned else text


def losses(text: str, location: str) -> Iterator[str]:
    """Gives a warning for each kind of thing that JSON-LD drops from the text, since it is no RDF."""
    keys, others = {key for key in _KEYWORD.findall(text) if key not in _KEYWORDS}, set[str]()
    predicates, terms = set(), set()
    # Even a lenient parser drops an identifier such as "@ann", unless it is made to look like an IRI.
    text = _LIKE_A_KEYWORD.sub(lambda m: m[0] if m[1] in _KEYWORDS else f'"{_MARK}{m[1]}"', text)
    with suppress(SyntaxError):  # The strict parser has had its say.
        for quad in ox.parse(text, ox.RdfFormat.JSON_LD, base_iri=location, lenient=True):
            predicates.add(quad.predicate.value)
            terms.update(quad)
    keys.update(name for name in predicates if not _is_iri(name))
    for term in terms:
        if isinstance(term, ox.NamedNode) and term.value not in predicates and not _is_iri(term.value):
            others.add(term.value.removeprefix(_MARK))
        elif isinstance(term, ox.BlankNode) and term.value not in predicates and not _is_blank_id(term.value):
            others.add(str(term))
    tags = {term.language for term in terms if isinstance(term, ox.Literal) and term.language}
    for found, what in (
        (keys, "keys that the context does not turn into IRIs"),
        (others, "nodes or types whose IRI is not valid"),
        ({tag for tag in tags if not _is_language(tag)}, "values whose language tag is not valid"),
    ):
        if found:
            more = f" and {len(found) - 5:,} more" if len(found) > 5 else ""
            examples = ", ".join(json.dumps(name[:200], ensure_ascii=False) for name in sorted(found)[:5])
            yield f"JSON-LD drops {what}, with their triples: {examples}{more}"


def _parsed(text: str) -> Any:
    try:
        return json.loads(text)
    except ValueError as error:
        message, line = getattr(error, "msg", str(error)), getattr(error, "lineno", None)
        raise SyntaxError(f"the JSON is not valid: {message}", (None, line, None, None)) from None


def _file_name(address: str) -> str:
    """Gives the name under which a remote context is looked for beside its document.

    >>> _file_name("https://schema.org/"), _file_name("http://example.org/v1/context.jsonld")
    ('schema.org.jsonld', 'example.org_v1_context.jsonld')
    """
    return re.sub(r"[^\w.-]+", "_", key_of(address)).removesuffix(".jsonld")[-200:] + ".jsonld"


def _fetched(address: str) -> tuple[str, bytes]:
    try:
        found_at, content, links = download(address, "application/ld+json, application/json;q=0.9")
        # A web page, such as that of schema.org, may point to its context.
        alternate = None if content.lstrip().startswith(b"{") else _ALTERNATE.search(links)
        if alternate and is_remote(other := urljoin(found_at, alternate[1])):
            found_at, content, _ = download(other, "application/ld+json")
    except (OSError, ValueError) as error:
        raise SyntaxError(f"its JSON-LD context <{address}> could not be fetched: {error}") from None
    return found_at, content


def _is_iri(text: str) -> bool:
    with suppress(ValueError):
        return ox.NamedNode(text) is not None
    return False


def _is_blank_id(text: str) -> bool:
    with suppress(ValueError):
        return ox.BlankNode(text) is not None
    return False


def _is_language(tag: str) -> bool:
    with suppress(ValueError):
        return ox.Literal("", language=tag) is not None
    return False
