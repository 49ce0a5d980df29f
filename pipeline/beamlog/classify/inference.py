"""Find the labels that nobody gave: first the system, then the component within it."""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from beamlog.classify.evidence import Case, Example, Tally
from beamlog.classify.field import is_in_field
from beamlog.classify.given import Given, GivenLabels
from beamlog.classify.labeller import Labeller, Verdict
from beamlog.classify.rules import CATCH_ALL, component_rules, system_rules
from beamlog.classify.trust import Names
from beamlog.errors import warn
from beamlog.study.tables.schema import UNCLASSIFIED

MAX_EXAMPLES = 10_000  # for the systems, and again for the components of all systems together
MIN_EXAMPLES_PER_SYSTEM = 1000
CATCH_ALLS = frozenset({CATCH_ALL, "unknown", "misc", "miscellaneous", "undetermined"})


class Question(NamedTuple):
    given: Given
    text: str


class Answer(NamedTuple):
    """Labels are names, as they are shown."""

    system: str
    system_source: str
    system_confidence: float | None
    component: str
    component_source: str
    component_confidence: float | None
    is_doubtful: bool
    suggested_system: str | None
    suggested_component: str | None
    other_suggestions: str | None


# Gives a share of the entries with these labels, and all that have an override, in order of time.
Sampler = Callable[[Mapping[Given, float]], list[Question]]


class Inference:
    def __init__(
        self, labels: GivenLabels, sample: Sampler, comments: Callable[[], list[str]], precision: float
    ) -> None:
        self.labels, self.taxonomy, self.sample = labels, labels.taxonomy, sample
        self.comments, self.precision = comments, precision
        self.counts: Counter[Given] = Counter()
        for given, entries in zip(labels.given, labels.entries, strict=True):
            self.counts[given] += entries
        self.with_component: dict[str | None, list[Given]] = defaultdict(list)
        for given in self.counts:
            if _is_label(given.component):
                self.with_component[given.system].append(given)
        self.labellers: dict[str | None, Labeller] = {}  # by system; None chooses among the systems
        self.applied: Counter[tuple[str | None, str]] = Counter()

    def can_answer(self, given: Given) -> bool:
        if given.system is None:
            return True
        has_choices = given.system in self.with_component or given.system in self.taxonomy.systems
        return given.component is None and has_choices

    def answer(self, questions: Sequence[Question]) -> list[Answer]:
        words = [self.taxonomy.words(text) for _, text in questions]
        systems = [_as_given(given.system, given.system_source) for given, _ in questions]
        components = [_as_given(given.component, given.component_source) for given, _ in questions]
        asked = {
            i: Case(words[i], given.component) for i, (given, _) in enumerate(questions) if not given.system
        }
        self._judge(None, asked, systems)
        by_system: dict[str, dict[int, Case]] = defaultdict(dict)
        for index, (system, component) in enumerate(zip(systems, components, strict=True)):
            if component.label is None and (likely := _best(system)) and likely != UNCLASSIFIED:
                by_system[likely][index] = Case(words[index])
        for key, cases in by_system.items():
            self._judge(key, cases, components)
        return list(map(self._worded, systems, components))

    def validation(self) -> dict[tuple[str, str], Tally]:
        """By level and source, over the choices in which that source labelled anything."""
        tallies: dict[tuple[str, str], Tally] = defaultdict(Tally)
        for scope, labeller in self.labellers.items():
            for source, tally in labeller.validation.items():
                if self.applied[scope, source]:
                    tallies["component" if scope else "system", source] += tally
        return tallies

    def _judge(self, scope: str | None, cases: Mapping[int, Case], verdicts: list[Verdict]) -> None:
        if not cases:
            return
        if scope not in self.labellers:
            self.labellers[scope] = self._component_labeller(scope) if scope else self._system_labeller()
        distinct = list(dict.fromkeys(cases.values()))
        judged = dict(zip(distinct, self.labellers[scope].judge(distinct), strict=True))
        self.applied.update((scope, verdict.source) for verdict in judged.values())
        for index, case in cases.items():
            verdicts[index] = judged[case]

    def _system_labeller(self) -> Labeller:
        known = [given for given in self.counts if _is_label(given.system)]
        share = min(1, MAX_EXAMPLES / max(1, sum(self.counts[given] for given in known)))
        examples = [
            Example(Case(self.taxonomy.words(text), given.component), given.system or "", is_override)
            for given, text in self.sample(dict.fromkeys(known, share))
            for is_override in [given.system_source == "override"]
        ]
        words = {key: self.taxonomy.words(self.labels.system_name(key)) for key, *_ in known if key}
        names = Names(words, may_add=not self._logged_systems, is_foreign=self._is_foreign)
        return Labeller(system_rules(self.taxonomy), names, examples, self.precision)

    def _component_labeller(self, system: str) -> Labeller:
        known = self.with_component.get(system, [])
        name = self.labels.component_name
        words = {key: self.taxonomy.words(name(system, key)) for _, _, key, _ in known if key}
        logged = {given.component for given in known if given.component_source == "log"}
        is_native = _are_mostly_known(logged, self.taxonomy.components(system))
        names = Names(words, may_add=is_native, is_foreign=self._is_foreign or not is_native)
        examples = [
            Example(
                Case(self.taxonomy.words(text)), given.component or "", given.component_source == "override"
            )
            for given, text in self._component_sample.get(system, ())
        ]
        return Labeller(component_rules(self.taxonomy, system), names, examples, self.precision)

    @cached_property
    def _logged_systems(self) -> set[str | None]:
        return {given.system for given in self.counts if given.system_source == "log"}

    @cached_property
    def _is_foreign(self) -> bool:
        logged = self._logged_systems
        if (logged and _are_mostly_known(logged, self.taxonomy.systems)) or is_in_field(
            self.comments(), self.taxonomy
        ):
            return False
        if not logged:
            warn(
                "Few comments hold a word of the taxonomy, which seems to be for another kind of log. So its "
                "rules only suggest labels. Answer some rows of reports/review.csv, or write your own "
                "systems and `field_words` into the taxonomy."
            )
        return True

    @cached_property
    def _component_sample(self) -> dict[str | None, list[Question]]:
        """For all systems in one pass over the entries."""
        sizes = {
            system: sum(self.counts[given] for given in known)
            for system, known in self.with_component.items()
        }
        cap = max(MIN_EXAMPLES_PER_SYSTEM, MAX_EXAMPLES // max(1, len(sizes)))
        shares = {
            given: min(1, cap / max(1, sizes[system]))
            for system, known in self.with_component.items()
            for given in known
            if system
        }
        found = defaultdict(list)
        for question in self.sample(shares):
            found[question.given.system].append(question)
        return found

    def _worded(self, system: Verdict, component: Verdict) -> Answer:
        likely = _best(system)
        if system.label is None and component.source in ("rule", "model"):
            component = Verdict(None, "none", None, component.suggestions)  # it rests on a mere guess
        elif component.source in ("rule", "model"):
            # A component is right only if its system is.
            confidence = (component.confidence or 0) * (system.confidence or 0)
            component = component._replace(confidence=confidence)
        system_name, component_name = self.labels.system_name, self.labels.component_name
        others = [system_name(key) for key in system.suggestions[1:]]
        others = others or [component_name(likely, key) for key in component.suggestions[1:]]
        return Answer(
            system_name(system.label),
            system.source,
            _rounded(system.confidence),
            component_name(system.label, component.label),
            component.source,
            _rounded(component.confidence),
            system.is_doubtful or component.is_doubtful,
            system_name(likely) if likely else None,
            component_name(likely, _best(component)) if _best(component) else None,
            "; ".join(others) or None,
        )


def _is_label(key: str | None) -> bool:
    return key not in (None, UNCLASSIFIED)


def _are_mostly_known(keys: set[str | None], known: Mapping[str, object]) -> bool:
    telling = keys - CATCH_ALLS
    return 2 * len(telling & known.keys()) > len(telling) or not telling


def _as_given(key: str | None, source: str) -> Verdict:
    return Verdict(key, source, None if key is None else 1.0)


def _best(verdict: Verdict) -> str | None:
    return verdict.label or next(iter(verdict.suggestions), None)


def _rounded(confidence: float | None) -> float | None:
    return None if confidence is None else round(confidence, 3)
