"""Hold the rules to the study's own labels: to its names, and to what its labelled entries say."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from enum import Enum, auto
from typing import NamedTuple

from beamlog.classify.evidence import Example, Tally, trial
from beamlog.classify.rules import Finding, Rules
from beamlog.classify.taxonomy import Words

UNTESTED_CONFIDENCE = 0.9  # nominal: given to a rule where there is nothing to test it on
CONFIRMED_AFTER = 3  # labelled entries
# Rules of one standing are believed until about two more of them fail than the precision allows.
PRIOR, PRIOR_WEIGHT = 0.95, 20
OWN_WEIGHT = 10  # at this many entries a rule's own record counts as much as that of its kind


class Standing(Enum):
    UNTRIED = auto()
    PROMISING = auto()
    CONFIRMED = auto()
    CONTRADICTED = auto()


class Names(NamedTuple):
    """The labels to choose from."""

    words: Mapping[str, Words]  # of each label that the study uses, by key
    may_add: bool  # whether the taxonomy's other names may join them
    is_foreign: bool  # whether the taxonomy seems to be written for another kind of log


class Ruling(NamedTuple):
    label: str
    confidence: float
    is_applied: bool


class _Target(NamedTuple):
    label: str
    is_direct: bool  # the taxonomy's own name, and no guess at what the log calls it


class TrustedRules:
    """Replays the labelled entries in order of time, to learn how far a rule's record can be believed."""

    def __init__(self, rules: Rules, names: Names, examples: Sequence[Example], precision: float) -> None:
        self.rules, self.names, self.precision = rules, names, precision
        self.by_words = {words: key for key, words in sorted(names.words.items())}
        self.kin: dict[str | None, list[str]] = defaultdict(list)
        for key, words in sorted(names.words.items()):
            self.kin[rules.read(words).cause].append(key)
        self.records: dict[object, Tally] = defaultdict(Tally)
        self.by_standing: dict[Standing, Tally] = defaultdict(Tally)
        self.rulings: dict[Finding, Ruling | None] = {}
        self._replay(examples)

    @property
    def validation(self) -> Tally:
        """How the rules that are believed did on comments that came after their record was made."""
        return sum((tally for each, tally in self.by_standing.items() if self._is_believed(each)), Tally())

    def rule_on(self, finding: Finding) -> Ruling | None:
        if finding not in self.rulings:
            self.rulings[finding] = self._rule_on(finding)
        return self.rulings[finding]

    def label_for(self, name: str) -> str:
        """What the study calls one of the taxonomy's names. It is good enough for a suggestion."""
        return name if name in self.names.words or len(self.kin[name]) != 1 else self.kin[name][0]

    def _rule_on(self, finding: Finding) -> Ruling | None:
        target = self._target(finding)
        if target is None:
            return None
        standing, record = self._standing(finding)
        if not self.records:
            is_applied = self._is_eligible(standing, target)
            return Ruling(target.label, UNTESTED_CONFIDENCE, is_applied)
        kind = self.by_standing[standing].shrunk(UNTESTED_CONFIDENCE, CONFIRMED_AFTER)
        is_applied = self._is_eligible(standing, target) and self._is_believed(standing)
        return Ruling(target.label, record.shrunk(kind, OWN_WEIGHT), is_applied)

    def _replay(self, examples: Sequence[Example]) -> None:
        findings: dict[Words, Finding] = {}
        forgiven: set[tuple[Words, ...]] = set()
        for (words, _), label, is_override in examples:
            is_new = words not in findings
            finding = findings[words] = self.rules.read(words) if is_new else findings[words]
            target = self._target(finding)
            if target is None:
                continue
            is_right = target.label == label
            if is_override and not is_right and finding.phrases not in forgiven:
                # Users correct the exceptions, so one correction says little about the rule.
                forgiven.add(finding.phrases)
                continue
            standing, _ = self._standing(finding)
            # A repeated comment would flatter the rules.
            if is_new and self._is_eligible(standing, target):
                self.by_standing[standing] += trial(is_right)
            for phrase in finding.phrases:
                self.records[phrase] += trial(is_right)
                self.records[phrase, finding.others] += trial(is_right)

    def _target(self, finding: Finding) -> _Target | None:
        if finding.cause is None:
            return None
        # A log may have a label of its own for what the taxonomy takes as a mere word, such as `Klystron`.
        namesakes = {self.by_words[phrase] for phrase in finding.phrases if phrase in self.by_words}
        if namesakes:
            return _Target(namesakes.pop(), True) if len(namesakes) == 1 else None
        if finding.cause in self.names.words:
            return _Target(finding.cause, True)
        if len(self.kin[finding.cause]) == 1:
            return _Target(self.kin[finding.cause][0], False)
        return _Target(finding.cause, True) if self.names.may_add else None

    def _standing(self, finding: Finding) -> tuple[Standing, Tally]:
        """By the record of its phrases beside the same rivals, or failing that, by their record anywhere."""
        records = [self.records.get((phrase, finding.others)) for phrase in finding.phrases]
        is_tried = any(records)
        if not is_tried:
            records = [self.records.get(phrase) for phrase in finding.phrases]
        record = sum(filter(None, records), Tally())
        if record.right < self.precision * record.tried or 2 * record.right < record.tried:
            return Standing.CONTRADICTED, record
        if not is_tried:
            return Standing.UNTRIED, Tally()
        is_confirmed = any(each.tried >= CONFIRMED_AFTER for each in records if each)
        return Standing.CONFIRMED if is_confirmed else Standing.PROMISING, record

    def _is_eligible(self, standing: Standing, target: _Target) -> bool:
        if self.names.is_foreign or not target.is_direct:
            return standing is Standing.CONFIRMED
        return standing is not Standing.CONTRADICTED

    def _is_believed(self, standing: Standing) -> bool:
        return self.by_standing[standing].shrunk(PRIOR, PRIOR_WEIGHT) >= min(
            self.precision, UNTESTED_CONFIDENCE
        )
