"""What beamlog tells a user when the input is wrong or doubtful."""

import difflib
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class UserError(Exception):
    """A mistake that the user can mend. The message names the file, the row or key, and the cure."""


class BeamlogWarning(UserWarning):
    """Something that may move the figures, but does not stop the work."""


def warn(message: str) -> None:
    """Tell the user. Inside a stage the message is also kept for the report."""
    warnings.warn(message, BeamlogWarning, stacklevel=2)


@contextmanager
def kept_warnings() -> Iterator[list[str]]:
    """Collect beamlog's warnings for the report, whatever the caller's filters, then pass all on."""
    messages: list[str] = []
    caught: list[tuple[Warning | str, type[Warning], str, int]] = []

    def keep(message: Warning | str, category: type[Warning], filename: str, lineno: int, *_: object) -> None:
        if issubclass(category, BeamlogWarning):
            if str(message) in messages:
                return
            messages.append(str(message))
        caught.append((message, category, filename, lineno))

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", BeamlogWarning)
            warnings.showwarning = keep  # type: ignore[assignment]
            yield messages
    finally:
        for warning in caught:
            warnings.warn_explicit(*warning)  # type: ignore[arg-type]


def suggest(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known name, or else lists the choices."""
    by_folded = {name.casefold(): name for name in known}
    nearest = difflib.get_close_matches(word.casefold(), by_folded, n=1)
    if nearest:
        return f"Did you mean '{by_folded[nearest[0]]}'?"
    names = sorted(by_folded.values())
    if not names:
        return "There is none to choose from."
    shown = 12
    more = f" and {len(names) - shown} more" if len(names) > shown else ""
    return f"Choose from: {', '.join(names[:shown])}{more}."


def missing_extra(extra: str, purpose: str) -> UserError:
    """The error for an optional dependency that is not installed."""
    return UserError(
        f"{purpose} needs beamlog's '{extra}' extra. In a clone of beamlog, run: pip install \".[{extra}]\""
    )
