"""Make one kind of choice for many entries: a rule if one is trusted, else the model, else nothing."""

from collections.abc import Sequence
from typing import NamedTuple

from beamlog.classify.evidence import Case, Example, Tally
from beamlog.classify.rules import Rules
from beamlog.classify.trust import Names, TrustedRules

SUGGESTIONS = 3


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
        self.rules = TrustedRules(rules, names, examples, precision)

    @property
    def validation(self) -> dict[str, Tally]:
        return {"rule": self.rules.validation}

    def judge(self, cases: Sequence[Case]) -> list[Verdict]:
        verdicts = []
        for case in cases:
            finding = self.rules.rules.read(case.words)
            ruling = self.rules.rule_on(finding)
            named = tuple(self.rules.label_for(name) for name in (finding.cause, *finding.others) if name)
            if ruling and ruling.is_applied:
                verdicts.append(Verdict(ruling.label, "rule", ruling.confidence, (ruling.label,)))
            else:
                verdicts.append(Verdict(None, "none", None, named[:SUGGESTIONS]))
        return verdicts
