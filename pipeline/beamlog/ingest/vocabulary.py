"""What the words of a header say about its column."""

import re
from typing import Literal

from beamlog.sheets.durations import UNIT_BY_WORD, DurationUnit
from beamlog.sheets.header import fold, words

Side = Literal["start", "end", "neutral", "clerical"]


def _terms(text: str) -> tuple[str, ...]:
    return tuple(text.split())


# The first group with a word in the header decides, so that `Fault cleared` is an end.
_SIDES: tuple[tuple[Side, tuple[str, ...]], ...] = (
    (
        "clerical",
        _terms("modified updated update edited exported printed install installed due planned scheduled"),
    ),
    (
        "start",
        _terms("start started starts begin began begins beginning onset beginn anfang debut inizio inicio"),
    ),
    (
        "end",
        _terms("end ended ends finish finished clear cleared fixed resolved restored restoration restore"),
    ),
    (
        "end",
        _terms("recovered recovery repaired resumed restart restarted returned back up until ende fin fine"),
    ),
    ("clerical", _terms("created entered logged reported submitted closed reviewed acknowledged")),
    (
        "start",
        _terms("from down off occurred occurrence trip tripped fault failed failure lost loss opened von"),
    ),
    ("end", _terms("stop stopped to bis")),
)
_TIME_WORDS = _terms("date time datetime timestamp day when datum zeit uhrzeit heure ts epoch unix utc")

# Best first. A header matches a term that equals it, or, less well, some of its words in a row.
_DURATION_TERMS = _terms(
    "beamlost beamtimelost lostbeam losttime timelost hourslost losthours minuteslost lostminutes downtime "
    "breakdowntime duration dur delay outage outagetime ausfallzeit dauer duree durata duracion elapsed length "
    "lost down hours hrs minutes mins min seconds"
)
_NO_DURATION_WORDS = _terms(
    "solve labor labour man work response cumulative scheduled planned uptime between since"
)
_CALENDAR_WORDS = _terms("day tag jour heure")
_REPAIR_WORDS = _terms("repair ttr mttr")

LABEL_TERMS = {
    "path": _terms("path systempath hierarchy"),
    "system": _terms(
        "system systeme sistema subsystem anlage group category kategorie faulttype failuretype eventtype cause type"
    ),
    "component": _terms(
        "component komponente composant componente equipment device gerat subsystem element asset part subcategory "
        "category"
    ),
    "location": _terms("location area ort lieu sector section building region zone node nodenum unit"),
    "text": _terms(
        "description comment comments text summary details beschreibung kommentar bemerkung commentaire descrizione "
        "descripcion desc message notes note remarks remark title problem symptom reason criteria fault event"
    ),
    "severity": _terms("severity urgency priority criticality"),
    "impact": _terms("impact effect"),
}
_ONLY_ALONE = _terms("event fault problem node unit part element")  # `Same event` is no comment
_NO_LABEL_WORDS = _terms("id no number count date time month year by hours status")
_NOT_A_SYSTEM = _terms("machine beam shift fru")  # as in `Machine type`

_ID_SUBJECTS = (
    "",
    *_terms("incident entry fault failure problem ticket record log trip report outage case event"),
)
_ID_WORDS = _terms("id number no nr num key ref")


def side_of(header: str) -> Side:
    """Whether a column of times is named as a start, an end, or a time of paperwork."""
    named = set(words(header))
    named |= {fold(header).removesuffix(ending) for ending in ("time", "date", "datetime", "zeit", "datum")}
    if fold(header) in ("beamon", "timeon", "endzeit"):
        return "end"
    return next((side for side, terms in _SIDES if named.intersection(terms)), "neutral")


def names_a_time(header: str) -> bool:
    return side_of(header) != "neutral" or bool(set(words(header)).intersection(_TIME_WORDS))


def names_a_repair(header: str) -> bool:
    return bool(set(words(header)).intersection(_REPAIR_WORDS))


def names_other_hours(header: str) -> bool:
    """Hours of work or of running, which are not lost beam time."""
    return bool(set(words(header)).intersection(_NO_DURATION_WORDS))


def duration_rank(header: str) -> int | None:
    """Lower is better. None where the header does not name lost time."""
    if (
        names_other_hours(header)
        or names_a_repair(header)
        or {"mw", "ma", "current"}.intersection(words(header))
    ):
        return None
    runs = _runs(header)
    return next((rank for rank, term in enumerate(_DURATION_TERMS) if term in runs), None)


def label_rank(role: str, header: str) -> int | None:
    """Lower is better. None where the header does not name the role."""
    named = set(words(header))
    if named.intersection(_NO_LABEL_WORDS) or (role == "system" and named.intersection(_NOT_A_SYSTEM)):
        return None
    runs = _runs(header)
    if "subsystem" in runs:
        runs.discard("system")
    for rank, term in enumerate(LABEL_TERMS[role]):
        if term == fold(header) or (term in runs and term not in _ONLY_ALONE):
            return 2 * rank + (term != fold(header))
    return None


def id_rank(header: str) -> int | None:
    """A bare `No.` is left out: it counts rows, and changes when they are sorted."""
    names = ["id", "uuid", "ticket"] + [subject + word for subject in _ID_SUBJECTS[1:] for word in _ID_WORDS]
    folded = fold(header.replace("#", " no"))
    return names.index(folded) if folded in names else None


def unit_named(header: str) -> DurationUnit | None:
    """The one unit in a header such as `Min Delay`, `Hour(s) lost` or `Downtime [h]`."""
    named = words(re.sub(r"(?i)'s\b|(hour|hr|minute|min|day)\(s\)", r"\1s", header))
    units = {UNIT_BY_WORD[word] for word in named if word in UNIT_BY_WORD and word not in _CALENDAR_WORDS}
    return units.pop() if len(units) == 1 and not {"mm", "ss"}.intersection(named) else None


def is_known(header: str) -> bool:
    """Whether a cell reads like the header of any role."""
    is_label = any(label_rank(role, header) is not None for role in LABEL_TERMS)
    return is_label or names_a_time(header) or duration_rank(header) is not None


def _runs(header: str) -> set[str]:
    """Every run of up to three neighbouring words, joined."""
    named = words(header)
    return {"".join(named[start : start + length]) for start in range(len(named)) for length in (1, 2, 3)}
