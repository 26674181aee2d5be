"""Rounds the computed decimals around an edit, as a whole run does for a store."""

import numpy as np

from rdfreason.columns.rounding import rounded, too_long
from rdfreason.columns.triples import Triples
from rdfreason.evaluation.facts import NotLocalError
from rdfreason.reasoner.reasoner import Entailment
from rdfreason.sources.tables.table import OBJECT, Rows


class Rounding:
    """Of the far data, only the stated values that are too long have a say, and no followed edit has one."""

    def __init__(self, entailment: Entailment) -> None:
        self._origins, self._terms = entailment.origins, entailment.base.terms
        names = {name for origin in self._origins.values() for name in origin.properties}
        stated = entailment.base.triples().of_names((), names)
        self._long = stated.where(lambda _, __, values: np.isin(values, list(too_long(values, self._terms))))

    def of(self, facts: Triples, stated: Triples, before: Triples, edit: Rows) -> Triples:
        """Takes all the new facts, the stated triples and the old facts of some subjects."""
        exact, whole = rounded(facts, self._origins, lambda: stated | self._long, self._terms)
        old_values = (before.pairs(name)[1] for name in self._origins)
        if len(whole) or any(too_long(values, self._terms) for values in (edit[OBJECT], *old_values)):
            raise NotLocalError("a value is too long for a store, and may be in a warning")
        return exact
