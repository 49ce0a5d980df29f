"""Run the design studies' commands, and read what they print."""

import csv
import io
import json
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parents[2] / "examples"
EIC = EXAMPLES / "eic-cooling"
NLC = EXAMPLES / "nlc-magnets"
SLAC_RATES = ("--detect-rate", 80, "--fix-rate", 140, "--delay-rate", 0, "--downtime-rate", 25_000)


def close(value, rel=1e-9):
    return pytest.approx(value, rel=rel, abs=0)


def printed(text):
    """Equal to any number that rounds to this one."""
    return pytest.approx(float(text), rel=0, abs=0.5001 * 10 ** -len(text.partition(".")[2]))


def output(outcome):
    assert outcome.exit_code == 0, outcome.stderr
    return outcome.stdout


def as_json(cli, *arguments):
    return json.loads(output(cli(*arguments, "--format", "json")))


def as_csv(cli, *arguments):
    return list(csv.DictReader(io.StringIO(output(cli(*arguments, "--format", "csv")))))


def refusal(outcome):
    assert (outcome.exit_code, outcome.stdout) == (2, "")
    return outcome.stderr


def saved(folder, text, name="model.yaml"):
    path = folder / name
    path.write_text(text, encoding="utf-8")
    return path
