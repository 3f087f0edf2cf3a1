"""The public home of the names that follow a falling camera: see docs/physics.md."""

from bhtrace.moves.flight import Fall, fall_moment

__all__ = ["Fall", "fall_moment"]
