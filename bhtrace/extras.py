"""Packages that only some work needs."""

import importlib
import sys
from types import ModuleType

from bhtrace.errors import InputError
from bhtrace.host import IN_BROWSER

# By module, which is also its package's name.
_EXTRAS = {"astropy": "catalogs", "av": "video", "OpenEXR": "exr", "distributed": "cluster"}


def require(module: str, purpose: str) -> ModuleType:
    """The module, or an InputError that says how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError:
        if IN_BROWSER:
            raise InputError(f"{purpose} needs the installed bhtrace, and is not possible in a browser") from None
        python = f'"{sys.executable}"' if " " in sys.executable else sys.executable  # app.py has one of its own
        raise InputError(
            f"{purpose} needs the extra bhtrace[{_EXTRAS[module]}]. Install it with: {python} -m pip install {module}"
        ) from None
