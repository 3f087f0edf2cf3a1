"""A language's translations, as plain data that can be sent to a browser or a cluster, and the one that is in use."""

import gettext
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import cache

_plural_rule = cache(gettext.c2py)


@dataclass(frozen=True)
class Language:
    code: str  # as a web page writes it, such as "pt" or "es-MX"
    # By `entry_key`. Each entry has one text, or one for each plural form. Broken entries have been left out.
    entries: Mapping[str, Sequence[str]] = field(default_factory=dict, hash=False, repr=False)
    # For each plural entry, gettext's formula for the form that goes with a count n. Each catalog has its own.
    formulas: Mapping[str, str] = field(default_factory=dict, hash=False, repr=False)
    decimal_mark: str = "."
    group_mark: str = ","  # between thousands
    model_translated: bool = False  # It rests on one of the catalogs that come with bhtrace.
    source: str = field(default="", compare=False)  # what --language takes to find it again

    def lookup(self, context: str, english: str, count: int | None = None) -> str | None:
        """The translation, or None if there is none."""
        forms = self.entries.get(key := entry_key(context, english))
        try:
            return forms[0 if count is None else _plural_rule(self.formulas[key])(count)] if forms else None
        except (ArithmeticError, LookupError, ValueError):  # The catalog's formula does not fit its forms.
            return None


def entry_key(context: str, english: str) -> str:
    """The key under which gettext keeps an entry."""
    return f"{context}\x04{english}" if context else english


ENGLISH = Language("en")
_current = ContextVar("language", default=ENGLISH)


def current() -> Language:
    """The language in use. It is English until the viewer, or a command that was asked to, chooses another."""
    return _current.get()


def use(language: Language) -> None:
    _current.set(language)


@contextmanager
def using(language: Language) -> Iterator[None]:
    token = _current.set(language)
    try:
        yield
    finally:
        _current.reset(token)
