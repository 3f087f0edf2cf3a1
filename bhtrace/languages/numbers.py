"""Writes numbers with the decimal mark and the thousands separator of the language in use."""

from bhtrace.languages.language import current


def number(value: float, style: str = "g") -> str:
    """`style` is a format specification of Python's, such as ",.2f"."""
    return localized(format(value, style))


def localized(digits: str) -> str:
    """A number that is written in the English way, such as "1,407.5", in the way of the language."""
    language = current()
    return language.decimal_mark.join(part.replace(",", language.group_mark) for part in digits.split("."))
