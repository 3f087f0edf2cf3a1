"""What is known about a setting, and the plain-language checks that follow from it."""

import difflib
import re
import reprlib
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal, TypeVar, get_args, get_origin

from pydantic import BaseModel, Field, ValidationError

from bhtrace.errors import InputError
from bhtrace.languages import Digits, Message, listed, message, message_in, or_joined

Model = TypeVar("Model", bound=BaseModel)

TRUE_OR_FALSE = or_joined(["true", "false"])
_TEXT = message_in("a setting's value", "text")


@dataclass(frozen=True)
class Setting:
    key: str
    default: Any
    kind: Literal["number", "integer", "switch", "vector", "name"]
    meaning: str
    low: float | None
    high: float | None
    unit: str
    names: tuple[str, ...]  # the words that it takes, instead of or besides a number or a path
    path: bool  # anything but one of `names` is a file or folder
    everyday: bool  # among the few that most users want
    log: bool  # best adjusted by ratios
    label: str  # its one name on the screen, in the panel and in the docs
    synonyms: tuple[str, ...]  # other words that people reach for, which lead to this key in an error message

    @property
    def accepts(self) -> str:
        """The allowed values, in words."""
        forms: dict[str, list[str]] = {
            "number": [a_number(self.low, self.high)],
            "integer": [a_number(self.low, self.high, whole=True)],
            "switch": [TRUE_OR_FALSE],
            "vector": [message("three numbers")],
            "name": [message("a path")] if self.path else [] if self.names else [_TEXT],
        }
        *others, last = *self.names, *forms[self.kind]
        return or_joined([listed(others), last])


def setting(
    default: Any,
    meaning: str,
    low: float | None = None,
    high: float | None = None,
    unit: str = "",
    *,
    names: tuple[str, ...] = (),
    path: bool = False,
    everyday: bool = False,
    log: bool = False,
    label: str = "",
    synonyms: tuple[str, ...] = (),
) -> Any:
    """Declare a field of the schema. One that takes names besides numbers puts its bounds on its own type.

    Without a `label`, the setting's name on the screen is made from its key.
    """
    facts: dict[str, Any] = {"low": low, "high": high, "unit": unit, "names": names}
    facts |= {"path": path, "everyday": everyday, "log": log, "label": label, "synonyms": synonyms}
    bounds: dict[str, Any] = {} if names else {"ge": low, "le": high}
    return Field(default, description=meaning, json_schema_extra=facts, **bounds)


def describe(model: type[BaseModel], prefix: str = "") -> dict[str, Setting]:
    """The settings of a model and of its sections, by dotted key, in the order declared."""
    kinds: dict[type, Any] = {float: "number", int: "integer", bool: "switch", tuple: "vector", str: "name"}
    found: dict[str, Setting] = {}
    for name, field in model.model_fields.items():
        key = prefix + name
        if isinstance(field.default, BaseModel):
            found |= describe(type(field.default), f"{key}.")
        elif isinstance(field.json_schema_extra, dict):
            facts: dict[str, Any] = dict(field.json_schema_extra)
            if get_origin(field.annotation) is Literal:
                facts["names"] = get_args(field.annotation)
            facts["label"] = facts["label"] or re.sub("[._]", " ", key.removeprefix("overlay.")).capitalize()
            kind: Any = "number" if facts["names"] and facts["low"] is not None else kinds[type(field.default)]
            found[key] = Setting(key, field.default, kind, field.description or "", **facts)
    return found


def nearest(word: str, known: Iterable[str]) -> str:
    """The known word or dotted key that `word` was most likely meant to be."""

    def likeness(candidate: str) -> float:
        typed, name = word.rpartition(".")[2], candidate.rpartition(".")[2]
        spelled_out = typed.startswith(name) and word.removesuffix(typed) == candidate.removesuffix(name)
        pairs = (word, candidate), (typed, name)
        return spelled_out / 3 + sum(difflib.SequenceMatcher(None, a.lower()[:80], b).ratio() for a, b in pairs)

    return max(known, key=likeness)


def plain_key(key: object) -> str:
    """As the schema spells it, whatever its letter case and spaces."""
    return ".".join("_".join(part.replace("-", " ").split()) for part in str(key).lower().split("."))


def named(text: str, names: Iterable[str]) -> str | None:
    """The one of `names` that the text spells, whatever its letter case and spaces."""
    plain = "-".join(unicodedata.normalize("NFKC", text).lower().replace("_", " ").split())
    return plain if plain in names else None


def shown(value: Any) -> str:
    """A value for a message, shortened."""
    try:
        return reprlib.repr(value)
    except ValueError:
        return message("a number of thousands of digits")


def a_number(low: float | None, high: float | None, whole: bool = False) -> Message:
    if low is None:
        return message("a whole number") if whole else message("a number")
    least, most = Digits(f"{low:g}"), Digits(f"{high:g}")
    if whole:
        return message("a whole number from {low} to {high}", low=least, high=most)
    return message("a number from {low} to {high}", low=least, high=most)


def must_be(key: str, accepted: str, value: Any) -> Message:
    given = Digits(shown(value)) if isinstance(value, float) else shown(value)
    # Translators: What is accepted is a phrase such as "a number from 0 to 1", "a path" or "true or false".
    return message("{key} must be {accepted}, not {value}", key=key, accepted=accepted, value=given)


def with_guess(problem: str, guess: str) -> Message:
    return message("{problem}; did you mean '{guess}'?", problem=problem, guess=guess)


def unknown_key(key: str, settings: Mapping[str, Setting], other_keys: Iterable[str] = ()) -> InputError:
    """The error for a key that is neither a setting nor one of `other_keys`, with the key that was likely meant."""
    other_keys = tuple(other_keys)
    meant = _by_screen_name(plain_key(key), settings, other_keys) or nearest(str(key), [*other_keys, *settings])
    problem = with_guess(message("unknown key {key}", key=shown(key)), meant)
    if meant not in settings:
        return InputError(problem)
    label, unit = message_in("setting", settings[meant].label), settings[meant].unit
    if not unit:
        return InputError(message("{question} That is the setting {label}.", question=problem, label=label))
    unit = message_in("unit", unit)
    return InputError(
        message("{question} That is the setting {label}, in {unit}.", question=problem, label=label, unit=unit)
    )


def _by_screen_name(key: str, settings: Mapping[str, Setting], other_keys: tuple[str, ...]) -> str | None:
    """The setting whose label or synonym the key spells, if it comes closer to that than to any real key."""
    section, _, name = key.rpartition(".")
    # A word that several sections share, such as "brightness", goes to the section that was typed.
    ordered = sorted(settings.values(), key=lambda setting: not setting.key.startswith(f"{section}."))
    meanings: dict[str, str | None] = {}
    for setting in ordered:
        if setting.key.startswith(f"{section}."):
            meanings.setdefault(setting.key.rpartition(".")[2], None)
        for words in (setting.label, *setting.synonyms):
            meanings.setdefault(plain_key(words), setting.key)
    for known in (*other_keys, *settings):
        meanings.setdefault(known.rpartition(".")[2], None)
    if whole := meanings.get(key.replace(".", "_")):
        return whole
    closest = difflib.get_close_matches(name[:80], meanings, 1, cutoff=0.75)
    return meanings[closest[0]] if closest else None


def look_up(key: str, settings: Mapping[str, Setting]) -> Setting:
    if key not in settings:
        raise unknown_key(key, settings)
    return settings[key]


def changed(model: Model, values: Mapping[str, Any], settings: Mapping[str, Setting]) -> Model:
    """A validated copy of `model` with dotted keys set to `values`."""
    fields = dict(model)
    for key, value in values.items():
        plain = _spelled(_plain(value), look_up(key, settings))
        section, _, name = key.rpartition(".")
        if section:
            fields[section] = {**dict(fields[section]), name: plain}
        else:
            fields[name] = plain
    try:
        return type(model).model_validate(fields)
    except ValidationError as error:
        where = [str(part) for part in error.errors()[0]["loc"]]
        key = where[0] if where[0] in settings else ".".join(where[:2])
        comma = isinstance(values[key], str) and re.fullmatch(r"-?\d+,\d+", values[key])
        problem = must_be(key, settings[key].accepts, values[key])
        if comma and settings[key].kind == "number":
            problem = message("{problem}; write decimals with a point", problem=problem)
        raise InputError(problem) from None


def _spelled(value: Any, setting: Setting) -> Any:
    """Words in one form, however they were typed."""
    if not isinstance(value, str) or setting.path:
        return value
    return named(value, setting.names) or unicodedata.normalize("NFC", value.strip())


def _plain(value: Any) -> Any:
    """Numpy values and paths as the built-in types that a scene file would give."""
    if isinstance(value, list | tuple):
        return [item.tolist() if hasattr(item, "tolist") else item for item in value]
    if hasattr(value, "tolist"):
        return value.tolist()
    return str(value) if hasattr(value, "__fspath__") else value
