"""Usage: floor.py STORE INFERRED  Dumps the store and bulk-writes the inferred triples, with no reasoning."""

import os
import sys

from pyoxigraph import NamedNode, RdfFormat, Store


def main(store_path: str, inferred_path: str) -> None:
    store = Store(store_path)
    # Given a path, dump() would sync the file, which the null device refuses.
    with open(os.devnull, "wb") as nowhere:
        store.dump(nowhere, RdfFormat.N_QUADS)
    store.bulk_load(path=inferred_path, format=RdfFormat.N_TRIPLES, to_graph=NamedNode("urn:floor"))
    store.flush()


if __name__ == "__main__":
    main(*sys.argv[1:])
