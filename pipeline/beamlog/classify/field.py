"""Notice a log from another field, where a "gun" holds grease and a "front end" has wheels."""

from collections.abc import Sequence

from beamlog.classify.rules import Finding
from beamlog.classify.taxonomy import Taxonomy, Words

MIN_COMMENTS = 30  # fewer cannot show that something is rare
MIN_SHARE_WITH_FIELD_WORD = 0.03
MIN_SHARE_WITH_RULE = 0.15


def is_in_field(comments: Sequence[Words], findings: Sequence[Finding], taxonomy: Taxonomy) -> bool:
    """Whether the comments speak of what the taxonomy was written for."""
    field_words = [_spaced(taxonomy.words(phrase)) for phrase in taxonomy.file.field_words]
    if len(comments) < MIN_COMMENTS or not field_words:
        return True
    typical = sum(any(phrase in text for phrase in field_words) for text in map(_spaced, comments))
    ruled = sum(finding.cause is not None for finding in findings)
    return typical >= MIN_SHARE_WITH_FIELD_WORD * len(comments) or ruled >= MIN_SHARE_WITH_RULE * len(
        comments
    )


def _spaced(words: Words) -> str:
    return f" {' '.join(words)} "
