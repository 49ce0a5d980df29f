import json

from support import pdfs

PLANT = """
name: "Plant #1 $x_"
mission_h: 500
parts:
  pump: {mtbf_h: 100, mttr_h: 5, crew: fitters, spare: seals, fails_in: run}
  valve: {failure: {law: weibull, scale_h: 900, shape: 2}, blind: true, inspection: weekly}
blocks:
  line: {series: [pump, valve]}
top: line
phases:
  run: {duration_h: 20, next: rest}
  rest: {duration_h: 4, next: run}
jumps: [{component: line, status: under_repair, to: rest}]
inspections: {weekly: {period_h: 168, duration_h: 1}}
units: {head: {parts: [valve], triggers: [{component: pump}], duration_h: 3}}
crews: {fitters: 1}
spares: {seals: {stock: 2, lead_time_h: 48}}
"""
INTERLOCK = """
mission_h: 8760
parts: {channel: {mtbf_h: 10000, mttr_h: 10}}
blocks: {vote: {of: channel, count: 4, need: 1}}
top: vote
"""


def report(cli, folder, model, *flags):
    (folder / "model.yaml").write_text(model)
    flags = ("--lifetimes", 1000, "--pdf", folder / "report.pdf", "--format", "json", *flags)
    outcome = cli("simulate", folder / "model.yaml", *flags)
    assert outcome.exit_code == 0, outcome.stderr
    return json.loads(outcome.stdout), pdfs.text(folder / "report.pdf")


def test_the_pdf_has_the_figures_and_the_whole_model(cli, tmp_path):
    result, text = report(cli, tmp_path, PLANT)
    pdfs.assert_printed("AVAILABILITY", text, [100 * result["availability"], 100 * result["availability_se"]])
    for heading, rows, name, hours, total_h in (
        ("What takes the system down", result["causes"][:1], "part", "downtime_h", result["downtime_h"]),
        ("Phases, as means", result["phases"], "phase", "time_h", 500),
    ):
        for row in rows:
            share = 100 * row[hours] / total_h
            pdfs.assert_printed(
                row[name], text.partition(heading)[2], [share, row[hours], row[f"{hours}_se"]]
            )
    for words in ("Plant #1 $x_", "shape 2", "from any phase to rest", "after each 168 h", "2 in stock"):
        assert words in text


def test_without_a_failure_it_gives_a_bound_and_no_availability(cli, tmp_path):
    result, text = report(cli, tmp_path, INTERLOCK)
    pdfs.assert_printed("CHANCE OF A FAILURE below", text, [result["p_failure_upper"]])
    assert "AVAILABILITY" not in text


def test_many_nines_are_shown_as_an_unavailability(cli, tmp_path):
    assert "UNAVAILABILITY" in report(cli, tmp_path, INTERLOCK, "--method", "rare")[1]
