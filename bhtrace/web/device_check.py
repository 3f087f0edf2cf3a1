"""The part of the page's device check that needs Python. static/device-check.js shows it."""

from collections.abc import Iterator

from bhtrace import host
from bhtrace.checks import CHECKS, outcome
from bhtrace.gpu.renderer import Renderer
from bhtrace.viewer.frame.driver_record import DriverRecord
from bhtrace.web.device import WebGlDevice

_TOO_SLOW = ("Volume",)  # Windows can take minutes to compile its shader.
_IN_LINEAR_LIGHT = ("Disk", "Stars")  # These measure pictures that are blended in 32-bit floats.


def report_lines(device: WebGlDevice, record: DriverRecord, basic: bool) -> Iterator[str]:
    """Each line takes one check. At the end the record is forgotten, so that the next visit tries everything again."""
    yield f"bhtrace: {host.version()}"
    yield f"Picture: {'basic' if basic else 'full'}"
    yield from (f"Given up: {reason}" for reason in record.failures)
    with Renderer(device=device) as renderer:  # The viewer's own would lose its skies to those of the checks.
        for name, check in CHECKS.items():
            if name in _TOO_SLOW or (name in _IN_LINEAR_LIGHT and not device.context.floatBlending):
                yield f"{name}: not checked"
            else:
                passed, words = outcome(check, renderer)
                yield f"{name}: {'ok' if passed else 'FAILED'}: {words}"
    record.forget()
