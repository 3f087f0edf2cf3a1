"""A language for tests, with long words and no plain letters, so that English and cut text both stand out.

python tests/support/pseudo_language.py zxx.po && bhtrace --language zxx.po
"""

import re
import string
import sys
from pathlib import Path

from bhtrace.languages.catalogs import NUMBER_STYLE
from bhtrace.languages.editing import empty_catalog
from bhtrace.languages.po_files import po_bytes

CODE = "zxx"  # the standard code for what is no language
ACCENTS = str.maketrans(string.ascii_letters, "áƀçďéƒĝĥíĵķĺḿñóṕɋŕšťúṽŵẋýžÁƁÇĎÉƑĜĤÍĴĶĹḾÑÓṔɊŔŠŤÚṼŴẊÝŽ")
# What is the same in every language: the symbols of units and quantities, and the names of keys and of objects.
_UNIVERSAL = re.compile(r"GMm?/c|mc²|µas|\b(bhtrace|km|mm|ms|ns|Jy|Sgr|M87|F\d+|\d+x\d*|[A-Za-z])(?![A-Za-z])")


def lengthened(text):
    """Each word is half as long again, and the words of a short text, which German stretches most, twice as long."""
    share = 1.0 if len(text) <= 10 else 0.5

    def longer(match):
        word = match[0]
        return word if word[0] == "{" else (word + word.lower()[: round(share * len(word))]).translate(ACCENTS)

    return re.sub(
        r"\{\w+\}|[A-Za-z]+", longer, re.sub(r"(?<=\d)(\.(?=\d)|,(?=\d{3}))", lambda mark: ",."[mark[0] == ","], text)
    )


def write_catalog(path):
    catalog = empty_catalog(CODE)
    for entry in catalog:
        if entry.id:
            entry.string = tuple(map(lengthened, entry.id)) if entry.pluralizable else lengthened(entry.id)
    catalog.get(NUMBER_STYLE, NUMBER_STYLE.context).string = "1.234.567,89"
    path.write_bytes(po_bytes(catalog))
    return path


def english_in(text):
    """Its plain letters, and any number with a decimal point, which this language writes with a comma."""
    return re.findall(r"[A-Za-z]+|\d\.(?!\d{3}(?!\d))\d+|(?<![\d.])0\.\d+", _UNIVERSAL.sub(" ", text))


if __name__ == "__main__":
    write_catalog(Path(sys.argv[1]))
