"""Packages that only some work needs."""

import importlib
import sys
from types import ModuleType

from bhtrace.errors import InputError
from bhtrace.host import IN_BROWSER
from bhtrace.languages import Message, message, sentences

# By module, which is also its package's name.
_EXTRAS = {"astropy": "catalogs", "av": "video", "OpenEXR": "exr", "distributed": "cluster"}


def require(module: str, purpose: str, preface: str = "") -> ModuleType:
    """The module, or an InputError that says how to install it, after the sentence `preface` if there is one."""
    try:
        return importlib.import_module(module)
    except ImportError:
        raise InputError(sentences(preface, _how_to_get(module, purpose))) from None


def _how_to_get(module: str, purpose: str) -> Message:
    if IN_BROWSER:
        # Translators: The purpose is a singular subject, such as "Reading FITS".
        return message("{purpose} needs the installed bhtrace, and is not possible in a browser", purpose=purpose)
    python = f'"{sys.executable}"' if " " in sys.executable else sys.executable  # app.py has one of its own
    # Translators: The purpose is a singular subject, such as "Reading FITS". An extra is an optional part of bhtrace.
    return message(
        "{purpose} needs the extra {extra}. Install it with: {command}",
        purpose=purpose,
        extra=f"bhtrace[{_EXTRAS[module]}]",
        command=f"{python} -m pip install {module}",
    )
