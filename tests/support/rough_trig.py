"""Gives every shader a sin and cos as rough as some GPUs have. Mesa's software renderer computes them exactly."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any
from unittest import mock

from bhtrace.gpu import shaders

_ROUGH = [f"#define {name}(x) (round({name}(x) * 16384.0) / 16384.0)" for name in ("sin", "cos")]


@contextmanager
def rough_trig() -> Iterator[list[str]]:
    """Shaders compiled within it are rough, so make a new Renderer there. It yields a list of their names."""
    load, names = shaders.load, []

    def load_rough(name: str, *args: Any, **options: Any) -> shaders.Source:
        source = load(name, *args, **options)
        version, rest = source.text.split("\n", 1)
        names.append(name)
        places = (source.places[0],) * len(_ROUGH) + source.places
        return replace(source, text="\n".join([version, *_ROUGH, rest]), places=places)

    with mock.patch.object(shaders, "load", load_rough):
        yield names
