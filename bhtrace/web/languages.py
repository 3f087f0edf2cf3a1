"""The site's languages. Each has files of its own, so that a page fetches only those of the language in use."""

import gzip
import json
from collections.abc import Callable
from dataclasses import asdict
from typing import Any

from bhtrace.export.worksheet_page import worksheet_page
from bhtrace.languages import ENGLISH, Language, translated, using
from bhtrace.languages.catalogs import available_codes, find_language, native_name
from bhtrace.languages.scripts import is_right_to_left
from bhtrace.overlays.gui.font_files import CHINESE_FONT, chinese_characters
from bhtrace.viewer.state.language import MODEL_TRANSLATED
from bhtrace.web.bundles import DATA

Asset = Callable[[str, bytes], dict[str, Any]]  # adds a file to the site, and gives what the manifest says of it


def site_languages(chosen: Language | None, asset: Asset) -> tuple[dict[str, Any], dict[str, bytes]]:
    """The manifest's entry for each language by its code, and the worksheets by their names."""
    languages = {code: chosen if chosen and chosen.code == code else find_language(code) for code in available_codes()}
    entries, worksheets = {}, {}
    for code, language in (languages | ({chosen.code: chosen} if chosen else {})).items():
        name = "worksheet.html" if code == ENGLISH.code else f"worksheet-{code}.html"
        with using(language):
            worksheets[name] = worksheet_page().encode()
            leftward = is_right_to_left(translated(MODEL_TRANSLATED) + native_name(code), code)
        entries[code] = {"name": native_name(code), "worksheet": name, "rightToLeft": leftward}
        if language != ENGLISH:
            text = json.dumps(asdict(language) | {"source": ""}, ensure_ascii=False, separators=(",", ":"))
            entries[code]["catalog"] = asset(f"language-{code}", gzip.compress(text.encode(), 9, mtime=0))
            if not chinese_characters().isdisjoint(text):
                font = asset("font", CHINESE_FONT.path.read_bytes())
                entries[code]["font"] = font | {"path": f"/{DATA}/textures/fonts/{CHINESE_FONT.path.name}"}
    return entries, worksheets
