"""Which of many trials are passed.

All inclusions between names take one classification, all counterexamples another, and all facts one run.
Only a trial that supposes facts takes a run of its own, since those could bear on the others.
"""

from collections.abc import Iterable, Sequence, Set

from rdfreason.columns.triples import Triples, numbered
from rdfreason.diagnosis.justify import shown
from rdfreason.diagnosis.trials import Trial, definitions_of
from rdfreason.reading.owl import vocabulary as v
from rdfreason.reading.owl.ontology import reachable_statements
from rdfreason.reasoner.classification.taxonomy import Taxonomy, classified
from rdfreason.reasoner.conclusions import Conclusions
from rdfreason.reasoner.findings import Findings, Qualified
from rdfreason.reasoner.inference.compiled_axioms import Inference
from rdfreason.reasoner.knowledge_base import KnowledgeBase
from rdfreason.reasoner.saturation import ContradictionError, saturate

Passed = Qualified[Set[Trial]]


def batches(trials: Iterable[Trial]) -> list[list[Trial]]:
    """Gives the groups that `passed` takes."""
    found: dict[object, list[Trial]] = {}
    for trial in trials:
        kind = _ends(trial)[1] == v.NOTHING if trial.is_inclusion() else trial.supposed
        found.setdefault(kind, []).append(trial)
    return list(found.values())


def passed(batch: Sequence[Trial], base: KnowledgeBase) -> Passed:
    """`base` must have a model."""
    names, base = (
        {name for trial in batch for name in trial.vocabulary()},
        base.stating(*definitions_of(batch)),
    )
    if batch[0].is_inclusion():
        return _by_classifying(batch, names, base.asking_about(frozenset(), apart=True))
    return _by_one_run(batch, base.asking_about(names, apart=True))


def _ends(inclusion: Trial) -> tuple[str, str]:
    lower, upper = (str(name) for _, _, name in inclusion.triples())
    return lower, upper


def _by_classifying(trials: Sequence[Trial], classes: Set[str], base: KnowledgeBase) -> Passed:
    def read(taxonomy: Taxonomy) -> Set[Trial]:
        is_of_emptiness = _ends(trials[0])[1] == v.NOTHING
        above = dict.fromkeys(taxonomy.unsatisfiable()) if is_of_emptiness else taxonomy.above_classes
        found = ((trial, above.get(_ends(trial)[0], ())) for trial in trials)
        return {trial for trial, uppers in found if uppers is None or _ends(trial)[1] in uppers}

    statements = reachable_statements(base.statements, classes | base.vocabulary)
    return classified(base, Triples(), classes, frozenset(), read, statements)


def _by_one_run(trials: Sequence[Trial], base: KnowledgeBase) -> Passed:
    """The trials all suppose the same. An individual that only they have is supposed to exist."""
    existing = ((name, v.TYPE, v.THING) for trial in trials for name in trial.individuals())
    supposed = Triples.of_rows(numbered([*trials[0].supposed, *existing], base.terms))
    concluding = [trial for trial in trials if trial.conclusion]

    def read(saturated: tuple[KnowledgeBase, Inference]) -> Set[Trial]:
        rows = numbered((trial.conclusion for trial in concluding if trial.conclusion), base.terms)
        return {trial for trial, holds in zip(concluding, shown(rows, saturated[1]), strict=True) if holds}

    wanted = {name for trial in concluding for name in trial._replace(supposed=()).vocabulary()}
    try:
        return saturate(base.concluding(Conclusions(supposed)), wanted | {v.SAME_AS}).map(read)
    except ContradictionError:
        if trials[0].supposed or len(trials) == 1:
            return Qualified(set(trials), Findings())
    # Under unique names there may be no room for the individual of one trial, which says nothing of the rest.
    first, second = (_by_one_run(half, base) for half in (trials[::2], trials[1::2]))
    return first.then(lambda found: second.map(lambda more: found | more))
