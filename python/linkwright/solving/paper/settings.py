"""The tuning of `ld`, `cg` and their repair heuristic."""

from typing import NamedTuple

from msgspec import Struct


class Convergence(NamedTuple):
    """The volume algorithm ends once the bound gains less than a share of itself in so many iterations."""

    gain: float
    iterations: int


class LdSettings(Struct, frozen=True):
    """Lagrangean decomposition and its volume algorithm, with which `cg` starts as well."""

    max_options: int = 2_000_000
    """Of all links together."""
    thinning_passes: int = 64
    """The most passes that drop options above the convex hull."""
    converged: Convergence = Convergence(gain=1e-5, iterations=200)
    """The end of the ascent."""
    repair_interval: int = 20
    """The fewest iterations between two repairs."""

    first_step_length: float = 0.05
    """As a share of the step that would reach the target if the bound were linear."""
    step_growth: float = 1.1
    """After a gain whose subgradient agrees with the direction."""
    step_decay: float = 0.66
    """After `failures_per_decay`."""
    failures_per_decay: int = 7
    """Iterations without a gain."""
    target: tuple[float, float] = (0.02, 0.2)
    """The target lies above the bound by the gap, but within these shares of the cost."""
    max_blend: tuple[float, float] = (0.3, 0.01)
    """The largest blend, at first and at last. It halves after each window of slow progress."""
    blend_range: float = 10
    """The least blend is this many times smaller."""
    slow: Convergence = Convergence(gain=0.01, iterations=100)
    """Slow progress, and the window."""


class CgSettings(Struct, frozen=True):
    """Column generation."""

    warm_up: Convergence = Convergence(gain=2e-3, iterations=80)
    """The volume algorithm hands over once it gains less than this."""
    warm_up_routings: int = 30
    """The paths of so many of its last iterations are the first columns."""
    first_radius: float = 0.01
    """Half the width of the box, as a share of the link's cost."""
    radius_growth: float = 4.0
    """When the box is all that holds the bound back."""
    tolerance: float = 1e-7
    """A relative gain below this is none."""
    patience: int = 60
    """Rounds in a row that may pass without a better bound."""
    master_slice: float = 1.0
    """The master pauses for repairs after this much work."""


class RepairSettings(Struct, frozen=True):
    """The repair heuristic."""

    share: float = 0.3
    """The most of the work that repairs get while the bound is rising."""
    patience_per_transport: int = 2
    """After that, they end once so many in a row have been in vain."""
    max_patience: int = 200
    """The same, whatever the number of transports."""
    moves_per_transport: int = 3
    """The length of the local search that ends each repair."""
    delay_rounds: int = 12
    """The most rounds of rerouting to meet the total delay limit."""
    first_delay_price: float = 0.02
    """At the first price, all delay together costs this share of the bound."""
    delay_price_growth: float = 2
    """From one round to the next."""
    guide_noise: float = 0.2
    """The deviation of a perturbed guide's openness, on a fully open link."""
    rebuilt_share: tuple[float, float] = (0.1, 0.5)
    """The least and the most of the transports that are taken out and rerouted at once."""
    base_doubt: float = 0.1
    """Lets a route be taken out even if the guide opens all its links. A closed link adds 1."""


LD = LdSettings()
CG = CgSettings()
REPAIR = RepairSettings()
