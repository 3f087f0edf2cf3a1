"""What pyproject.toml asks for, and whether this interpreter has it."""

import operator
import re
import tomllib
from importlib import metadata
from pathlib import Path

from bootstrap import SetupError

_COMPARISONS = {">=": operator.ge, "<=": operator.le, "==": operator.eq, ">": operator.gt, "<": operator.lt}
_BOUND = r"(>=|<=|==|>|<)(\d+(?:\.\d+)*)"


def declared(root: Path, extra: str | None) -> list[str]:
    path = root / "pyproject.toml"
    try:
        project = tomllib.loads(path.read_text(encoding="utf-8"))["project"]
    except (OSError, ValueError) as error:
        raise SetupError(f"cannot read {path}: {error}") from None
    return project["dependencies"] + (project["optional-dependencies"][extra] if extra else [])


def is_met(requirement: str) -> bool:
    """Whether a requirement such as `name>=1.2,<2` is installed here. Any richer form is left to pip, as unmet."""
    plain = re.fullmatch(rf"([\w.-]+)((?:{_BOUND},?)*)", requirement.replace(" ", ""))
    if not plain:
        return False
    try:
        found = _release(metadata.version(plain[1]))
    except metadata.PackageNotFoundError:
        return False
    return all(_COMPARISONS[sign](found, _release(bound)) for sign, bound in re.findall(_BOUND, plain[2]))


def _release(version: str) -> list[int]:
    """The leading numbers, without final zeros so that 2.0 equals 2."""
    numbers = [int(part) for part in re.findall(r"\d+", re.split(r"[^\d.]", version)[0])]
    while numbers and not numbers[-1]:
        numbers.pop()
    return numbers
