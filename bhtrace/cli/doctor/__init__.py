"""bhtrace doctor: what this machine has, and whether its driver draws what physics says that it should."""

from bhtrace.cli.doctor.report import run

__all__ = ["run"]
