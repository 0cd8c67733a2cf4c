from typing import final

from linkwright.network import Floats, Ints, Network

__version__: str

@final
class Problem:
    """A preprocessed network, with the thread pool, deadline and stop flag of one run."""

    def __new__(cls, network: Network, threads: int, seconds: float) -> Problem: ...
    @property
    def work(self) -> float:
        """The work counted so far, in the unit of the work limit."""
    @property
    def cost_grain(self) -> float:
        """Every design's cost is a multiple of this; 0 when costs are not whole numbers."""
    @property
    def cost_ceiling(self) -> float:
        """No design costs more."""
    @property
    def step_capacity(self) -> Floats:
        """The most load that each step can hold: finite, and with the tolerance where it matters."""
    @property
    def max_total_delay(self) -> float:
        """The total delay limit, with the tolerance."""
    def stop(self) -> None: ...
    def delay_limit_prices(
        self, starts: Ints, hops: Ints, load_prices: Floats, delay_price: float
    ) -> list[tuple[int, float]]:
        """For transports near their delay limit in a design: the estimated saving per unit more."""
    def evaluate(self, starts: Ints, hops: Ints) -> tuple[float, float]:
        """The cost of a routing, and its relative overload plus its relative excess of total delay.

        The second figure is 0 for a design, and infinite if a transport's own routes are not valid.
        """

@final
class Priced:
    """Each transport's cheapest routes at some multipliers."""

    bounds: Floats
    """No routes of the transport are cheaper at these multipliers. Infinite proves that it has none."""
    costs: Floats
    """The protocol and unit costs of the routes, without multipliers."""
    delays: Floats
    starts: Ints
    hops: Ints
    """With `starts`, a `Routing`. Where a search was cut short, routes are dearer than `bounds`, or missing."""
    pairs: Ints
    """The (transport, link) pair of each hop."""

@final
class Pricer:
    """Prices all transports in parallel, and numbers the (transport, link) pairs that routes have used."""

    def __new__(cls, problem: Problem) -> Pricer: ...
    @property
    def pair_transport(self) -> Ints: ...
    @property
    def pair_link(self) -> Ints: ...
    def number_pairs(self, starts: Ints, hops: Ints) -> Ints:
        """The pair of each hop of a routing found elsewhere."""
    def price(self, load_prices: Floats, delay_price: float, pair_prices: Floats) -> Priced | None:
        """Solves (7) for every transport, or returns `None` if the run stopped.

        Prices are finite and not negative. Pairs beyond the end of `pair_prices` cost nothing.
        """

@final
class Draft:
    """A routing under repair. Routes that are not valid on their own are left out."""

    def __new__(cls, problem: Problem, starts: Ints, hops: Ints) -> Draft: ...
    @property
    def loads(self) -> Floats: ...
    @property
    def delays(self) -> Floats:
        """The delay of each transport's routes."""
    @property
    def unrouted(self) -> Ints: ...
    def routing(self) -> tuple[Ints, Ints]: ...
    def remove(self, transports: Ints) -> None: ...
    def reroute(self, transports: Ints, openness: Floats, load_prices: Floats, delay_price: float) -> None:
        """Gives each transport in turn its cheapest routes on the residual capacity.

        A hop costs what it adds to the design, plus its prices; `openness` (0 to 1 a link) discounts the
        link's own cost. A transport that fits nowhere takes the routes that overload least.
        """
    def improve(self, moves: int, seed: int) -> None:
        """Local search: clears what overload and excess delay it can, then descends in cost."""
