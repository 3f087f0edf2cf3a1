"""Packages that only some work needs."""

import importlib
from types import ModuleType

from bhtrace.errors import InputError

_EXTRAS = {"av": ("video", "av"), "OpenEXR": ("exr", "OpenEXR"), "distributed": ("cluster", "distributed")}


def require(module: str, purpose: str) -> ModuleType:
    """The module, or an InputError that says how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError:
        extra, package = _EXTRAS[module]
        raise InputError(
            f"{purpose} needs the extra bhtrace[{extra}]. Install it with: python -m pip install {package}"
        ) from None
