"""`bhtrace bench`: what frames cost, as ratios to two yardsticks that run on the same machine."""

from bhtrace.cli.bench.cases import CASES, Case
from bhtrace.cli.bench.suite import Report, measure

__all__ = ["CASES", "Case", "Report", "measure"]
