"""The public home of the names that draw overlays on a finished picture: see docs/overlays.md."""

from bhtrace.overlays.annotator import Annotator, has_marks

__all__ = ["Annotator", "has_marks"]
