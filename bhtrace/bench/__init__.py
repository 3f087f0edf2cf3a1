"""`bhtrace bench`: what frames cost, as ratios to two yardsticks that run on the same machine."""

from bhtrace.bench.cases import CASES, Case
from bhtrace.bench.suite import Report, measure

__all__ = ["CASES", "Case", "Report", "measure"]
