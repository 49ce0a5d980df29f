"""The study's rules for telling whether two spellings are one label."""

from beamlog.classify.taxonomy import load_taxonomy
from beamlog.metrics.labels import LabelKeys
from beamlog.study.folder import StudyFolder


def label_keys(folder: StudyFolder) -> LabelKeys:
    taxonomy = load_taxonomy(folder.optional_file("classify.taxonomy"))
    return LabelKeys(taxonomy.system_key, taxonomy.component_key, taxonomy.plain_key)
