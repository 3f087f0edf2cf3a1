"""The text of `overlay.labels`: which features of the picture get a label, and the words on each."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from bhtrace.errors import InputError
from bhtrace.languages import message, message_in
from bhtrace.scene.settings import named, nearest, shown

# Each feature's name, and the words on its label unless the user gives others.
FEATURES = {
    "shadow": message_in("label", "Shadow"),
    "horizon": message_in("label", "Event horizon"),
    "photon-ring": message_in("label", "Photon ring"),
    "flat-edge": message_in("label", "Flat edge"),
    "einstein-ring": message_in("label", "Einstein ring"),
    "sky": message_in("label", "Sky"),
    "rim": message_in("label", "Rim of the wormhole"),
    "far-sky": message_in("label", "Sky of the far side"),
    "near-sky": message_in("label", "Sky of the near side"),
    "near-side": message_in("label", "Near side of the disk"),
    "far-side": message_in("label", "Far side of the disk"),
    "underside": message_in("label", "Underside of the disk"),
    "approaching-side": message_in("label", "Coming toward us"),
    "receding-side": message_in("label", "Moving away"),
    "inner-edge": message_in("label", "Inner edge of the disk"),
    "body": message_in("label", "Body"),
    "ray": message_in("label", "This light"),
    "second-ray": message_in("label", "Second ray"),
}
RAY_FEATURES = ("ray", "second-ray")
MAX_LABEL_LENGTH = 100  # characters


@dataclass(frozen=True)
class Label:
    feature: str  # one of FEATURES
    words: str


def parse_labels(text: str) -> list[Label]:
    """Reads text such as "shadow; far side = Face cachée". Raises InputError if it names no known feature."""
    labels: dict[str, Label] = {}
    for entry in _entries(text):
        name, _, words = (" ".join(part.split()) for part in entry.partition("="))
        if not (feature := named(name, FEATURES)):
            names = [known.replace("-", " ") for known in FEATURES]
            raise InputError(
                message(
                    "overlay.labels has no feature {name}; did you mean '{guess}'? "
                    "The features are {features}. Your own words go after one, as in shadow = My words",
                    name=shown(name),
                    guess=nearest(name, names),
                    features=", ".join(names),
                )
            )
        if len(words) > MAX_LABEL_LENGTH:
            raise InputError(
                message(
                    "overlay.labels has {count} characters for {name}, and {most} fit",
                    count=len(words),
                    name=name,
                    most=MAX_LABEL_LENGTH,
                )
            )
        if feature in labels:
            raise InputError(message("overlay.labels names {name} twice, and a feature takes one label", name=name))
        labels[feature] = Label(feature, words or FEATURES[feature])
    return list(labels.values())


def reworded(text: str, reword: Callable[[str], str]) -> str:
    """The same labels, with any words of their own changed. Words that would not read back as they are go unused."""
    entries = []
    for entry in _entries(text):
        name, _, words = (part.strip() for part in entry.partition("="))
        new = f"{name} = {reword(words)}" if words else name
        fits = _entries(new) == [new] and len(new.partition("= ")[2]) <= MAX_LABEL_LENGTH
        entries.append(new if fits else entry.strip())
    return "; ".join(entries)


def without_ray_labels(text: str) -> str:
    """The same labels, less those on the picked rays, whose words would be wrong for a newly picked one."""
    return "; ".join(entry.strip() for entry in _entries(text) if parse_labels(entry)[0].feature not in RAY_FEATURES)


def _entries(text: str) -> list[str]:
    """The parts between semicolons, commas and line ends. A user's own words may hold commas too."""
    entries: list[str] = []
    for line in text.splitlines():
        in_own_words = False
        for separator, part in re.findall(r"([;,]?)([^;,]*)", line):
            continues = separator == "," and not named(part.partition("=")[0], FEATURES)
            if in_own_words and continues:
                entries[-1] += separator + part
            elif part.strip():
                entries.append(part)
                in_own_words = "=" in part
    return entries
