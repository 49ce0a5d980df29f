"""Notice a log from another field, where a "gun" holds grease and a "front end" has wheels."""

from collections.abc import Sequence

from beamlog.classify.rules import NOTHING, system_rules
from beamlog.classify.taxonomy import Taxonomy

MIN_COMMENTS = 30  # fewer cannot show that something is rare
MIN_SHARE_WITH_FIELD_WORD = 0.03
MIN_SHARE_WITH_RULE = 0.3


def is_in_field(comments: Sequence[str], taxonomy: Taxonomy) -> bool:
    """Whether these distinct comments speak of what the taxonomy was written for."""
    field_words = [f" {' '.join(taxonomy.words(phrase))} " for phrase in taxonomy.file.field_words]
    if len(comments) < MIN_COMMENTS or not field_words:
        return True
    words = [taxonomy.words(comment) for comment in comments]
    spaced = [f" {' '.join(each)} " for each in words]
    typical = sum(any(phrase in text for phrase in field_words) for text in spaced)
    if typical >= MIN_SHARE_WITH_FIELD_WORD * len(comments):
        return True
    rules = system_rules(taxonomy)
    return sum(rules.read(each) is not NOTHING for each in words) >= MIN_SHARE_WITH_RULE * len(comments)
