"""The `classify` stage: entries and overrides in, faults out."""

from beamlog.classify.corrections import apply_overrides
from beamlog.classify.faults import label_entries
from beamlog.classify.overrides import read_overrides
from beamlog.classify.queries import query
from beamlog.classify.review import draft_review
from beamlog.classify.sources import describe_sources, label_sources_query
from beamlog.classify.taxonomy import load_taxonomy
from beamlog.stages.job import Job
from beamlog.stages.review import offer_review


def run(job: Job) -> str:
    folder, facility = job.folder, job.settings.facility
    taxonomy = load_taxonomy(folder.optional_file("classify.taxonomy"))
    path = folder.optional_file("classify.overrides")
    name = folder.name_of(path) if path else ""
    overrides = read_overrides(path, name, facility.timezone)
    apply_overrides(job.db, overrides, name, facility.zone)
    outcome = label_entries(job.db, taxonomy, job.settings.classify.precision, job.progress)
    job.write("faults", query("faults"))
    job.write("corrections", query("corrections"))
    job.write("label_sources", label_sources_query(job.db, outcome.validation))
    review = draft_review(job.db, outcome.uses_components, facility.zone)
    return f"{describe_sources(job.db)}; {offer_review(folder, review, overrides)}"
