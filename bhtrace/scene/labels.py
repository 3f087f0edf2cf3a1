"""The text of `overlay.labels`: which features of the picture get a label, and the words on each."""

import re
from dataclasses import dataclass

from bhtrace.errors import InputError
from bhtrace.scene.settings import named, nearest, shown

# Each feature's name, and the words on its label unless the user gives others.
FEATURES = {
    "shadow": "Shadow",
    "horizon": "Event horizon",
    "photon-ring": "Photon ring",
    "flat-edge": "Flat edge",
    "einstein-ring": "Einstein ring",
    "sky": "Sky",
    "rim": "Rim of the wormhole",
    "far-sky": "Sky of the far side",
    "near-sky": "Sky of the near side",
    "near-side": "Near side of the disk",
    "far-side": "Far side of the disk",
    "underside": "Underside of the disk",
    "approaching-side": "Coming toward us",
    "receding-side": "Moving away",
    "inner-edge": "Inner edge of the disk",
    "body": "Body",
    "ray": "This light",
    "second-ray": "Second ray",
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
                f"overlay.labels has no feature {shown(name)}; did you mean '{nearest(name, names)}'? "
                f"The features are {', '.join(names)}. Your own words go after one, as in shadow = My words"
            )
        if len(words) > MAX_LABEL_LENGTH:
            raise InputError(f"overlay.labels has {len(words):,} characters for {name}, and {MAX_LABEL_LENGTH} fit")
        if feature in labels:
            raise InputError(f"overlay.labels names {name} twice, and a feature takes one label")
        labels[feature] = Label(feature, words or FEATURES[feature])
    return list(labels.values())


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
