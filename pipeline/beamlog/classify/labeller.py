"""Make one kind of choice for many entries: a rule if one is trusted, else the model, else nothing."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from beamlog.classify.evidence import Case, Example, Guess, Seed, Tally
from beamlog.classify.rules import Finding, Rules
from beamlog.classify.trust import Names, Trust

if TYPE_CHECKING:
    from beamlog.classify.model import Model

MIN_EXAMPLES = 20
SUGGESTIONS = 3
NAME_WEIGHT, WORD_WEIGHT = 1.0, 0.15  # of a seed, where a labelled entry has 1
NO_GUESS = Guess((), 0, is_safe=False)


class Verdict(NamedTuple):
    """Labels are keys."""

    label: str | None
    source: str
    confidence: float | None
    suggestions: tuple[str, ...] = ()  # best first
    is_doubtful: bool = False


class Labeller:
    """It chooses among the systems, or among the components of one system."""

    def __init__(self, rules: Rules, names: Names, examples: Sequence[Example], precision: float) -> None:
        self.rules, self.names, self.precision = rules, names, precision
        self.examples = [example for example in examples if any(example.case)]
        self.findings = {words: rules.read(words) for words in {example.case.words for example in examples}}
        self.trusted = Trust(rules, names, precision)
        self.rule_record = self.trusted.replay(
            (each, self.findings[each.case.words]) for each in self.examples
        )
        # A model that was tested on entries with a component would promise too much for those without.
        self.models: dict[bool, Model | None] = {}

    @property
    def validation(self) -> dict[str, Tally]:
        records = (model.calibration.record for model in self.models.values() if model)
        return {"rule": self.rule_record, "model": sum(records, Tally())}

    def judge(self, cases: Sequence[Case]) -> list[Verdict]:
        findings = [self.rules.read(case.words) for case in cases]
        guesses = {}
        for has_component in (False, True):
            asked = [
                index
                for index, case in enumerate(cases)
                if any(case) and bool(case.component) == has_component and not self._is_ruled(findings[index])
            ]
            if asked and (model := self._model(has_component)):
                found = model.guess([cases[index] for index in asked], [findings[index] for index in asked])
                guesses.update(zip(asked, found, strict=True))
        return [
            self._verdict(finding, guesses.get(index, NO_GUESS)) for index, finding in enumerate(findings)
        ]

    def _verdict(self, finding: Finding, guess: Guess) -> Verdict:
        ruling = self.trusted.rule_on(finding)
        if ruling and ruling.is_trusted:
            is_doubtful = ruling.confidence < self.precision or bool(finding.others)
            others = (self.trusted.label_for(name) for name in finding.others)
            return Verdict(
                ruling.label, "rule", ruling.confidence, _first(ruling.label, *others), is_doubtful
            )
        if guess.is_safe:
            return Verdict(
                guess.labels[0], "model", guess.confidence, guess.labels, guess.confidence < self.precision
            )
        named = (self.trusted.label_for(name) for name in (finding.cause, *finding.others) if name)
        return Verdict(None, "none", None, _first(*guess.labels[:1], *named, *guess.labels[1:]))

    def _is_ruled(self, finding: Finding) -> bool:
        ruling = self.trusted.rule_on(finding)
        return ruling is not None and ruling.is_trusted

    def _model(self, has_component: bool) -> "Model | None":
        if has_component not in self.models:
            self.models[has_component] = self._train(has_component)
        return self.models[has_component]

    def _train(self, has_component: bool) -> "Model | None":
        examples = self.examples
        if not has_component:
            examples = [each._replace(case=Case(each.case.words)) for each in examples if each.case.words]
        if len(examples) < MIN_EXAMPLES or len({example.label for example in examples}) < 2:
            return None
        from beamlog.classify.model import Model  # scikit-learn takes a second to import

        is_left = [not self._is_ruled(self.findings[case.words]) for case, _, _ in examples]
        is_test = [bool(case.component) == has_component for case, _, _ in examples]
        return Model(examples, is_test, is_left, self._seeds(), self._read, self.precision)

    def _read(self, words: tuple[str, ...]) -> Finding:
        return self.findings.get(words) or self.rules.read(words)

    def _seeds(self) -> list[Seed]:
        seeds = [Seed(words, label, NAME_WEIGHT) for label, words in sorted(self.names.words.items())]
        if not self.names.is_foreign:
            for phrase in self.rules.phrases:
                if ruling := self.trusted.rule_on(self.rules.read(phrase)):
                    seeds.append(Seed(phrase, ruling.label, WORD_WEIGHT))
        return seeds


def _first(*labels: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys(labels))[:SUGGESTIONS]
