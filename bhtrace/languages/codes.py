"""Languages' codes, and the choice of a language for someone's list of wishes. static/language.js does the same."""

import re
from collections.abc import Collection, Iterable

_CODE = re.compile(r"[a-z]{2,3}(-[a-z0-9]{2,8}){0,3}")


def language_code(text: str) -> str:
    """As a web page writes it: "pt-BR" for "pt_br.UTF-8". It is empty if the text is no code."""
    code = re.split("[.@]", text.strip())[0].replace("_", "-").lower()
    if not _CODE.fullmatch(code):
        return ""
    first, *rest = code.split("-")
    return "-".join([first, *(part.title() if len(part) == 4 else part.upper() for part in rest)])


def wider_codes(code: str) -> list[str]:
    """The code, and those that it is a variety of: "es-MX", and then "es"."""
    parts = code.split("-")
    return ["-".join(parts[:length]) for length in range(len(parts), 0, -1)]


def best_match(wishes: Iterable[str], available: Collection[str]) -> str | None:
    """The one that suits the earliest wish. Another variety of a language will do if there is no better."""
    for wish in filter(None, map(language_code, wishes)):
        wider = wider_codes(wish)
        varieties = [code for code in available if code.startswith(f"{wider[-1]}-")]
        if found := [code for code in wider if code in available] + varieties:
            return found[0]
    return None
