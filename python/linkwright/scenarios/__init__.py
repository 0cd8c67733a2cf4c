"""Solves many instances, or one under a grid of what-ifs, and compares the answers."""

from linkwright.scenarios.comparison import Comparison
from linkwright.scenarios.outcome import Outcome
from linkwright.scenarios.sweeper import sweep

__all__ = ["Comparison", "Outcome", "sweep"]
