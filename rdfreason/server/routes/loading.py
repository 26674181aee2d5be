"""`/load`, which takes what `rdfreason load` sends. Its writes alone count as loads for `--replace`."""

from typing import Any

import pyoxigraph as ox
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import JSONResponse, Response

from rdfreason.commands.delivery import Delivery
from rdfreason.commands.job import Job, Output
from rdfreason.progress import Run
from rdfreason.server.endpoint import Endpoint
from rdfreason.server.keeper import Keeper
from rdfreason.server.protocol import media_type
from rdfreason.sources.store.base import Store
from rdfreason.sources.store.change import Change
from rdfreason.sources.store.data.ledger import Ledger
from rdfreason.sources.store.records import Load, Prefixes
from rdfreason.sources.store.server.shipment import MEDIA_TYPE, Shipment


async def load(endpoint: Endpoint, request: Request) -> Response:
    endpoint.require_writable()
    if media_type(request) != MEDIA_TYPE:
        raise HTTPException(415, "this route is for `rdfreason load`; send RDF to /store")
    async with endpoint.body(request) as body:
        return JSONResponse(
            await endpoint.write(lambda run: _load(Shipment.unpacked(body), endpoint.keeper, run))
        )


def _load(sent: Shipment, keeper: Keeper, run: Run) -> dict[str, Any]:
    # A dry run only works out what plain files would add, and that is the change to make here.
    output, store = Output(dry_run=True, replace=sent.replace, force=sent.force), keeper.lent_store()
    delivery = Delivery(Job(None), output, run, sent.graph, sent)
    delivery.bring_to(store, keeper.ours, needed=())
    change, report = delivery.change, run.report
    if not sent.replace and not sent.patches:
        change |= _entries(change, delivery.prefixes, store, run)
    run.begin("update")
    keeper.change(change)
    counts = {"added": sum(map(len, change.added)), "removed": sum(map(len, change.removed))}
    said = {key: getattr(report, key) for key in ("replaced", "patched", "warnings")}
    return {"triples_read": delivery.triples_read, "report": counts | said}


def _entries(change: Change, prefixes: dict[str, str], store: Store, run: Run) -> Change:
    ledger = Ledger(store.entries(Load), store.entries(Prefixes))
    gains: dict[Any, Any] = {
        p.graph: p.total for p in change.added if len(p) and not isinstance(p.graph, ox.BlankNode)
    }
    return ledger.change(run.id, ledger.with_gains(gains, store.occupied(gains)), prefixes)
