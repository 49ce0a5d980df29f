"""Account for one row of a study's figures."""

from beamlog.metrics.explain.account import Account, account_for
from beamlog.metrics.explain.subject import Question, find_subject
from beamlog.stages.labels import label_keys
from beamlog.stages.reading import open_current
from beamlog.study.folder import StudyFolder


def explain(folder: StudyFolder, question: Question) -> Account:
    with open_current(folder, through="metrics") as db:
        subject = find_subject(db, question, label_keys(folder), folder.settings)
        return account_for(db, subject, folder.settings)
