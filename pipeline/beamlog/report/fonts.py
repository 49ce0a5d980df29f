"""The fonts: typst's own Libertinus, and matplotlib's DejaVu."""

import unicodedata
from functools import cache
from pathlib import Path

import matplotlib as mpl
from matplotlib.ft2font import FT2Font, LoadFlags

FOLDER = Path(mpl.get_data_path()) / "fonts" / "ttf"
SANS = "DejaVu Sans"
ELLIPSIS = "…"


@cache
def _face(is_bold: bool) -> FT2Font:
    return FT2Font(str(FOLDER / f"DejaVuSans{'-Bold' if is_bold else ''}.ttf"))


@cache
def _advance_em(character: str, is_bold: bool) -> float:
    if not can_print(character):
        return 1.2
    face = _face(is_bold)
    return face.load_char(ord(character), LoadFlags.NO_SCALE).horiAdvance / face.units_per_EM


def can_print(character: str) -> bool:
    return unicodedata.category(character)[0] in "CZ" or bool(_face(False).get_char_index(ord(character)))


def width_em(text: str, is_bold: bool = False) -> float:
    """The width of a line in the font of tables and figures, in multiples of its size."""
    return sum(_advance_em(character, is_bold) for character in text)


def one_line(text: str) -> str:
    """Text without line breaks, or the control characters that XML forbids and that reverse a line."""
    if text.isprintable():
        return text
    unwanted = ("Cc", "Cs", "Cn", "Zl", "Zp")
    kept = (c for c in text if not "\u202a" <= c <= "\u202e" and not "\u2066" <= c <= "\u2069")
    words = "".join(" " if unicodedata.category(c) in unwanted else c for c in kept).split(" ")
    return " ".join(filter(None, words))


def shortened(text: str, length: int) -> str:
    text = one_line(text)
    if len(text) <= length:
        return text
    word_end = text.rfind(" ", 0, length)
    return text[: word_end if word_end > 0.8 * length else length - 1].rstrip() + ELLIPSIS
