"""Looks text up in the language in use, and fills in its named places, such as {count}.

A place takes text, which stays as it is, or a `Message` or an error, which is translated too. It also takes a number,
which is written in the way of the language: an int with separators, and a float to six digits.
"""

import re
from collections.abc import Iterable, Mapping
from functools import reduce

from bhtrace.languages.language import ENGLISH, current, using
from bhtrace.languages.numbers import localized, number

PLACE = re.compile(r"\{(\w+)\}")


class Message(str):
    """English text that remembers what it was made from, so that it can be translated later."""

    context: str
    forms: tuple[str, ...]  # the text, and its plural if it has one
    places: Mapping[str, object]


class Digits(str):
    """A number that is already written out in the English way, for a place of a `message`."""


def tr(text: str, /, **places: object) -> str:
    """The text in the language in use. It may be a `message` whose places have been left open."""
    return _filled(text.context if isinstance(text, Message) else "", (text,), places)


def tr_in(context: str, text: str, /, **places: object) -> str:
    """As `tr`, for English that has several meanings. The `context` tells a translator which one this is."""
    return _filled(context, (text,), places)


def tr_plural(one: str, many: str, /, count: float, **places: object) -> str:
    """As `tr`, in the form that goes with the `count`. A float stands for a number that is written with decimals."""
    return _filled("", (one, many), {"count": count, **places})


def message(text: str, /, **places: object) -> Message:
    """Marks text that stays English until it is `translated`."""
    return _deferred("", (text,), places)


def message_in(context: str, text: str, /, **places: object) -> Message:
    return _deferred(context, (text,), places)


def message_plural(one: str, many: str, /, count: float, **places: object) -> Message:
    return _deferred("", (one, many), {"count": count, **places})


def translated(text: object) -> str:
    """A `Message`, or an error that has one, in the language in use. Any other text is the user's, and stays."""
    if type(text) is str:
        return text
    if isinstance(text, Exception) and len(text.args) == 1:
        text = text.args[0] if isinstance(text.args[0], Message) else text
    return _filled(text.context, text.forms, text.places) if isinstance(text, Message) else str(text)


def labeled(name: object, value: object) -> Message:
    """Joins the two with a colon."""
    return message("{name}: {value}", name=name, value=value)


def listed(parts: Iterable[str]) -> str:
    """Joins those that are not empty with commas."""
    return _joined(message_in("in a list", "{first}, {second}"), parts)


def and_joined(parts: Iterable[str]) -> str:
    return _joined(message("{first} and {second}"), parts)


def or_joined(parts: Iterable[str]) -> str:
    return _joined(message("{first} or {second}"), parts)


def sentences(*parts: str) -> str:
    """Joins those that are not empty with full stops."""
    return _joined(message_in("two sentences", "{first}. {second}"), parts)


def _joined(pattern: Message, parts: Iterable[str]) -> str:
    """The result is a `Message`, unless there is only one part."""

    def pair(first: str, second: str) -> str:
        return _deferred(pattern.context, pattern.forms, {"first": first, "second": second})

    return reduce(pair, [part for part in parts if part] or [""])


def _deferred(context: str, forms: tuple[str, ...], places: Mapping[str, object]) -> Message:
    """Many of these are made in every frame, and most have no places to fill."""
    if not places:
        english = Message(forms[0])
    else:
        with using(ENGLISH):
            english = Message(_filled(context, forms, places))
    english.context, english.forms, english.places = context, forms, places
    return english


def _filled(context: str, forms: tuple[str, ...], places: Mapping[str, object]) -> str:
    """Only places are replaced, in one pass, so nothing in a catalog or in a user's text can act as code."""
    count = _whole(places["count"]) if len(forms) > 1 else None
    text = current().lookup(context, forms[0], count) or forms[0 if count == 1 else -1]
    if not places:
        return str(text)
    return PLACE.sub(lambda place: _written(places[place[1]]) if place[1] in places else place[0], text)


def _whole(count: object) -> int:
    """gettext knows only whole numbers. The languages that treat 1.5 as singular are those that treat 0 so."""
    assert isinstance(count, int | float)
    if isinstance(count, int):
        return abs(count)
    size = abs(count)
    return 0 if size < 2 else 2 if size < 100 else round(size) if size < 1e6 else 1000  # Millions are written in words.


def _written(value: object) -> str:
    if isinstance(value, int | float):
        return number(value, "," if isinstance(value, int) else "g")
    return localized(value) if isinstance(value, Digits) else translated(value)
