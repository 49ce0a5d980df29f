"""Read reports back, as their readers' programs would."""

import io
import re
from functools import cache

import openpyxl
import pypdf


def pages(pdf):
    """The text of each page of a file or of bytes, with single plain spaces."""
    return _pages(pdf if isinstance(pdf, bytes) else pdf.read_bytes())


@cache
def _pages(content):
    return [" ".join(page.extract_text().split()) for page in pypdf.PdfReader(io.BytesIO(content)).pages]


def text(pdf):
    return " ".join(pages(pdf))


def numbers_after(label, page, count):
    """The next numbers after a label, each with half a unit of its last digit."""
    rest = page[page.index(label) + len(label) :]
    found = re.findall(r"(<?)(\d[\d,]*(?:\.(\d+))?)", rest)[:count]
    return [
        (0.0 if below else float(number.replace(",", "")), 0.5001 * 10 ** -len(decimals))
        for below, number, decimals in found
    ]


def assert_printed(label, page, values):
    """The numbers after a label are these, rounded."""
    printed = numbers_after(label, page, len(values))
    for (number, half_unit), value in zip(printed, values, strict=True):
        assert abs(number - value) <= half_unit, (label, printed, values)


def sheet(path, name):
    """The rows of a workbook's table, by header."""
    header, *rows = openpyxl.load_workbook(path)[name].iter_rows(min_row=4, values_only=True)
    return [dict(zip(header, row, strict=True)) for row in rows]


def report(cli, study, *options):
    """Run the study, or with options only `report`, and return the PDF."""
    outcome = cli("report" if options else "run", *options, "--study", study)
    assert outcome.exit_code == 0, outcome.stderr
    return study / (outcome.stdout.splitlines()[0] if options else "reports/latest.pdf")
