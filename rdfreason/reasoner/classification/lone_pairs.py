"""The properties above a property, as far as a pair shows them that is supposed with no data.

Several pairs share a run. That gives for each what a run of its own would, unless they can meet at a nominal.
"""

from collections.abc import Sequence, Set

import numpy as np

from rdfreason.clauses.program import THING, Program
from rdfreason.columns.arrays import is_in, pack
from rdfreason.evaluation.facts import Facts, InconsistentError, ValueNodes
from rdfreason.evaluation.scaled import ScaledEngine
from rdfreason.model.concepts import Role


class LonePairs:
    def __init__(self, program: Program) -> None:
        self._program, self.engine = program, ScaledEngine(program)

    def above(self, names: Sequence[str], among: Set[str]) -> dict[str, set[str]]:
        """Gives the properties `among` these that are above each name. The names whose pairs show a
        contradiction are left out."""
        roles, subjects = self._program.roles, np.arange(len(names), dtype=np.int32)
        targets, name_of = subjects + len(names), {roles[Role(name)]: name for name in among}
        facts = Facts(ValueNodes(2 * len(names), self._program.atoms_of_value))
        facts.types += ((frozenset([THING]), ends) for ends in (subjects, targets))
        facts.links += ((roles[Role(name)], subjects[[i]], targets[[i]]) for i, name in enumerate(names))
        try:
            representative, _, links, *_ = self.engine.evaluate(facts, frozenset(name_of))
        except InconsistentError as error:
            rest = np.setdiff1d(subjects, error.sites[error.sites < 2 * len(names)] % len(names)).tolist()
            return self.above([names[i] for i in rest], among) if 0 < len(rest) < len(names) else {}
        found: dict[str, set[str]] = {name: set() for name in names}
        pairs = pack(representative[subjects], representative[targets])
        for role, linked in links.items():
            for i in np.flatnonzero(is_in(pairs, pack(*linked))).tolist():
                found[names[i]].add(name_of[role])
        return found
