"""Makes operations of the text of an update, and refuses those that may not run."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import pyoxigraph as ox

from rdfreason.errors import InputError
from rdfreason.server.updates.operations import Add, Clear, Create, Data, Load, Modify, Operation
from rdfreason.server.updates.splitting import Piece, pieces
from rdfreason.server.updates.templates import Template
from rdfreason.server.updates.terminals import BLANK_NODE, NAME, OPAQUE, pattern
from rdfreason.server.updates.where import Dataset, Where
from rdfreason.sources.store.graphs import GraphName


class Forbidden(InputError):
    """The update is SPARQL, but this server does not run it."""


def _outline(text: str) -> re.Pattern[str]:
    """Oxigraph needs no space round a keyword."""
    return pattern(text.replace(" ", r"\s*+"))


_SILENT = "(?>(?P<silent>SILENT)?)"
_DATA = _outline(r"(?P<verb>INSERT|DELETE) DATA \{}")
_DELETE_WHERE = _outline(r"DELETE WHERE \{}")
_USING = _outline(f"USING (?>(NAMED)?) ({NAME})")
_MODIFY = _outline(
    rf"(?:WITH (?P<graph>{NAME}))? (?P<delete>DELETE \{{}})? (?P<insert>INSERT \{{}})? "
    rf"(?P<using>(?:{_USING.pattern} )*)WHERE \{{}}"
)
_LOAD = _outline(f"LOAD {_SILENT} (?P<source>{NAME}) (?:INTO GRAPH (?P<graph>{NAME}))?")
_MANAGE = _outline(
    f"(?P<verb>CREATE|CLEAR|DROP) {_SILENT} (?:GRAPH (?P<graph>{NAME})|(?P<group>DEFAULT|NAMED|ALL))"
)
_TRANSFER = _outline(
    f"(?P<verb>ADD|COPY|MOVE) {_SILENT} (?:DEFAULT|(?>GRAPH|) (?P<source>{NAME})) "
    f"TO (?:DEFAULT|(?>GRAPH|) (?P<graph>{NAME}))"
)
_LABELS = pattern(f"({BLANK_NODE})|{OPAQUE}")


@dataclass(frozen=True)
class Reader:
    """`dataset` is the one that the protocol gave beside the update."""

    is_own: Callable[[GraphName], bool]
    dataset: Dataset | None
    allow_load: bool
    allow_service: bool

    def operations(self, text: str, base_iri: str | None) -> list[Operation]:
        parts = list(pieces(text, base_iri))
        _check_labels(parts)
        operations = [operation for piece in parts for operation in self._read(piece)]
        for graph in (graph for operation in operations for graph in operation.targets()):
            if self.is_own(graph):
                raise Forbidden(f"the graph {graph} is kept by rdfreason, and cannot be written")
        return operations

    def _read(self, piece: Piece) -> Sequence[Operation]:
        # These tests do not rest on how the text was split, so no trick of quoting can get round them.
        if not self.allow_load and piece.has_keyword("load"):
            raise Forbidden("the update uses LOAD, which reaches the network; --allow-load allows it")
        if not self.allow_service and piece.has_keyword("service"):
            raise Forbidden("the update uses SERVICE, which reaches the network; --allow-service allows it")
        if found := _DATA.fullmatch(piece.outline):
            quads = piece.prologue.quads_of(f"INSERT DATA {piece.blocks[0]}")
            return [Data(quads, inserts=found["verb"].upper() == "INSERT")]
        if _DELETE_WHERE.fullmatch(piece.outline):
            return [self._modify(piece, piece.blocks[0], "{}", ox.DefaultGraph(), None)]
        if found := _MODIFY.fullmatch(piece.outline):
            delete = piece.blocks[0] if found["delete"] else "{}"
            insert = piece.blocks[-2] if found["insert"] else "{}"
            return [
                self._modify(piece, delete, insert, _graph(piece, found["graph"]), _dataset(piece, found))
            ]
        if found := _LOAD.fullmatch(piece.outline):
            source = piece.prologue.iri(found["source"])
            return [Load(source, _graph(piece, found["graph"]), bool(found["silent"]))]
        if found := _MANAGE.fullmatch(piece.outline):
            return [_management(piece, found)]
        if found := _TRANSFER.fullmatch(piece.outline):
            return _transfer(piece, found)
        raise InputError("the update: cannot tell where an operation ends; put a space after each `<` sign")

    def _modify(
        self, piece: Piece, delete: str, insert: str, default: GraphName, dataset: Dataset | None
    ) -> Modify:
        if dataset and self.dataset:
            raise InputError("an update with USING or WITH cannot also have its graphs given as parameters")
        where = Where(piece.prologue, piece.blocks[-1], dataset or self.dataset or Dataset())
        return Modify(
            Template(piece.prologue, delete, default), Template(piece.prologue, insert, default), where
        )


def _graph(piece: Piece, name: str | None) -> GraphName:
    return piece.prologue.iri(name) if name else ox.DefaultGraph()


def _dataset(piece: Piece, found: re.Match[str]) -> Dataset | None:
    if clauses := [(named, _graph(piece, name)) for named, name in _USING.findall(found["using"])]:
        return Dataset([g for named, g in clauses if not named], [g for named, g in clauses if named])
    return Dataset([_graph(piece, found["graph"])]) if found["graph"] else None


def _management(piece: Piece, found: re.Match[str]) -> Operation:
    verb, group = found["verb"].upper(), (found["group"] or "").upper()
    graph, silent = _graph(piece, found["graph"]), bool(found["silent"])
    if verb == "CREATE":
        return Create(graph, silent)
    return Clear([] if group == "NAMED" else [graph], verb == "DROP", silent, group in ("NAMED", "ALL"))


def _transfer(piece: Piece, found: re.Match[str]) -> list[Operation]:
    verb = found["verb"].upper()
    source, graph = _graph(piece, found["source"]), _graph(piece, found["graph"])
    steps: list[Operation] = [Add(source, graph)]
    if source != graph and verb != "ADD":
        steps.insert(0, Clear([graph], drops=True, silent=True))
    if source != graph and verb == "MOVE":
        steps.append(Clear([source], drops=True, silent=bool(found["silent"])))
    return steps


def _check_labels(parts: Sequence[Piece]) -> None:
    """One label in two operations would be two nodes, which its author cannot have meant."""
    blocks = [
        piece.blocks[0] for piece in parts if _DATA.fullmatch(piece.outline) and "_:" in piece.blocks[0]
    ]
    if len(blocks) > 1:
        uses = Counter(label for block in blocks for label in set(_LABELS.findall(block)) if label)
        if shared := [label for label, count in uses.items() if count > 1]:
            raise InputError(f"the update: the blank node {min(shared)} is used in two operations")
