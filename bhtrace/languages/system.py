"""The languages that the user has asked the operating system for."""

import ctypes
import locale
import os
import plistlib
import sys
from contextlib import suppress
from pathlib import Path

_MAC_PREFERENCES = "~/Library/Preferences/.GlobalPreferences.plist"


def system_wishes() -> list[str]:
    """Their codes, the best first. As in gettext, the variable LANGUAGE comes before all else, on any system."""
    listed = os.environ.get("LANGUAGE", "").split(":")
    variables = [value for name in ("LC_ALL", "LC_MESSAGES", "LANG") if (value := os.environ.get(name))]
    return [*filter(None, listed), *_desktop_wishes(), *variables[:1]]


def _desktop_wishes() -> list[str]:
    """Windows and macOS keep them outside the environment."""
    if sys.platform == "win32":
        return [locale.windows_locale.get(ctypes.windll.kernel32.GetUserDefaultUILanguage(), "")]
    if sys.platform == "darwin":
        with suppress(Exception):  # plistlib raises errors of many kinds for a damaged file.
            return list(map(str, plistlib.loads(Path(_MAC_PREFERENCES).expanduser().read_bytes())["AppleLanguages"]))
    return []
