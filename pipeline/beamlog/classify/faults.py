"""From `corrected` to `faults`. DuckDB handles the rows, and Python only distinct labels and comments."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

from beamlog.classify.evidence import Tally
from beamlog.classify.given import Given, GivenLabels, LabelSet, fold_labels, warn_of_misspellings
from beamlog.classify.inference import Inference
from beamlog.classify.queries import arrow_table, run_sql
from beamlog.classify.taxonomy import Taxonomy
from beamlog.classify.training import Question, Training
from beamlog.study.database import Connection

QUESTIONS_AT_ONCE = 50_000
COMMENTS_FOR_FIELD_CHECK = 2000

_SETS = (
    "log_path text, log_system text, log_component text, log_location text, "
    "override_system text, override_component text, override_location text, "
    "given_id integer, location text, "
    "system text, system_source text, component text, component_source text, "
    "is_asked boolean, was_system text, was_component text, was_location text"
)
_ANSWERS = (
    "question_id integer, system text, system_source text, system_confidence real, "
    "component text, component_source text, component_confidence real, is_doubtful boolean, "
    "suggested_system text, suggested_component text, other_suggestions text"
)


@dataclass(frozen=True)
class Outcome:
    validation: Mapping[tuple[str, str], Tally]  # by level and source
    uses_components: bool  # if not, a missing component is nothing to review


def label_entries(
    db: Connection, taxonomy: Taxonomy, precision: float, progress: Callable[[str], None]
) -> Outcome:
    """Make the tables `label_sets` and `answers`, on which faults.sql and review.sql build."""
    sets = [LabelSet(*row) for row in run_sql(db, "label_sets").fetchall()]
    labels = fold_labels(sets, taxonomy)
    warn_of_misspellings(labels)
    ids = {given: index for index, given in enumerate(dict.fromkeys(labels.given))}
    inference = Inference(Training(labels, partial(_sample, db, ids), partial(_comments, db), precision))
    _register_sets(db, sets, labels, ids, inference)
    (count,) = run_sql(db, "questions").fetchall()[0]
    givens = list(ids)
    for first in range(0, count, QUESTIONS_AT_ONCE):
        progress(f"reading comment {first + 1:,} of {count:,}")
        rows = run_sql(db, "some_questions", first=first, count=QUESTIONS_AT_ONCE).fetchall()
        answers = inference.answer([Question(givens[given_id], text) for _, given_id, text in rows])
        numbered = [(row[0], *answer) for row, answer in zip(rows, answers, strict=True)]
        db.from_arrow(arrow_table(_ANSWERS, numbered)).insert_into("answers")
    uses_components = any(each.log_path for each in sets) or any(given.component for given in ids)
    return Outcome(inference.validation(), uses_components)


def _comments(db: Connection) -> list[str]:
    return [text for (text,) in run_sql(db, "comments", count=COMMENTS_FOR_FIELD_CHECK).fetchall()]


def _register_sets(
    db: Connection, sets: list[LabelSet], labels: GivenLabels, ids: Mapping[Given, int], inference: Inference
) -> None:
    named = {
        given: (
            *(labels.system_name(given.system), given.system_source),
            *(labels.component_name(given.system, given.component), given.component_source),
            inference.can_answer(given),
        )
        for given in ids
    }
    rows = [
        (*cells[:-1], ids[given], location, *named[given], *logged)
        for cells, given, location, logged in zip(
            sets, labels.given, labels.locations, labels.logged, strict=True
        )
    ]
    db.from_arrow(arrow_table(_SETS, rows)).create("label_sets")


def _sample(db: Connection, ids: Mapping[Given, int], shares: Mapping[Given, float]) -> list[Question]:
    if not shares:
        return []
    db.register(
        "shares", arrow_table("given_id integer, share real", [(ids[each], shares[each]) for each in shares])
    )
    givens = list(ids)
    return [Question(givens[given_id], text) for given_id, text in run_sql(db, "sample").fetchall()]
