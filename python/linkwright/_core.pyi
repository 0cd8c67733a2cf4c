from collections.abc import Callable
from typing import final

from linkwright.solving.numbering import ListedRouting, Numbered
from linkwright.support.arrays import Floats, Ints

__version__: str

@final
class Problem:
    """A preprocessed network, with the thread pool, deadline and stop flag of one run."""

    def __new__(
        cls, numbered: Numbered, threads: int, seconds: float, stopped: Callable[[], bool] | None = None
    ) -> Problem:
        """Cuts the listing of modules short at the deadline, or once `stopped` says so."""
    @property
    def work(self) -> float:
        """The work counted so far, in the unit of the work limit."""
    @property
    def cost_grain(self) -> float:
        """Every design's cost is a multiple of this; 0 when costs are not whole numbers."""
    @property
    def max_cost(self) -> float:
        """No design costs more."""
    @property
    def rounding_error(self) -> float:
        """No sum over the nodes, links or transports errs by more than this part of its terms."""
    @property
    def typical_cost(self) -> float:
        """What the first hop over a typical link costs, the link included."""
    @property
    def max_total_delay(self) -> float:
        """The total delay limit, with the tolerance."""
    def stop(self) -> None: ...
    @property
    def is_dense(self) -> bool:
        """Whether each transport can choose among far more links than any design will use."""
    @property
    def fans_out(self) -> bool:
        """Whether each transport can reach only a small part of the network."""
    @property
    def has_restoration(self) -> bool: ...
    def least_hop_costs(self) -> list[float] | None:
        """A bound on each transport's hop costs, infinite if it has no routes; `None` if the run stopped."""
    def bulk_cost(self) -> float:
        """What the routes would cost if every link sold any capacity at its best price per unit. No bound."""
    def arborescence(self, seed: int) -> tuple[float, float, Guide] | None:
        """A bound on the links' cost from connectivity, and a cheap tree's cost and guide, if any."""
    def delay_limit_prices(
        self, starts: list[int], hops: list[int], capacity_prices: list[float], delay_price: float
    ) -> list[tuple[int, float]]:
        """For transports near their delay limit in a design: the estimated saving per unit more."""
    def list_options(self, most: int) -> tuple[list[int], list[float], list[float]] | None:
        """Every option worth making, modules included, as (each link's first, capacity, cost).

        A capacity is the most load that fits, and finite. `None` if there are more than `most` options.
        """
    def cut_sets(
        self,
        floors: list[float],
        prices: list[float],
        bought: list[tuple[int, float, float]],
        seed: int,
        rounds: int,
    ) -> list[tuple[int, list[int], list[float]]]:
        """The cut-sets that a fractional solution breaks, the worst first, as (key, columns, coefficients).

        Each link has a capacity that it is sure of, and a dual price. An entry of `bought` is (link, capacity
        beyond that, amount), in order of links. In every design a row's coefficients add up to 1 or more.
        """
    def polish(self, starts: list[int], hops: list[int], work: float) -> ListedRouting:
        """A design with faster routes and fewer detours where those cost no more, as far as `work` goes."""
    def detour_failures(self, starts: list[int], hops: list[int]) -> list[tuple[int, int]]:
        """The transport and failure of each detour that the routes call for.

        Failures are numbered: the links, then the nodes, then the risks.
        """
    def doubled(self, size_share: float) -> Problem:
        """The same problem, in which each restored transport is protected instead, at a share of its size."""
    def with_detours(self, doubled: Problem, starts: list[int], hops: list[int]) -> ListedRouting:
        """A routing of the doubled problem as one of this problem."""
    def worst_loads(self, starts: list[int], hops: list[int]) -> list[tuple[int, float, int]]:
        """Each link that a detour uses, with its highest load in such a failure, and that failure."""
    def saving_share(self, starts: list[int], hops: list[int]) -> float:
        """The part of the used links' cost that the next narrower option on each would save."""
    def charges(self, starts: list[int], hops: list[int]) -> list[tuple[int, float, float, float]]:
        """Each used link, with its load and the capacity and cost that it is charged."""
    def evaluate(self, starts: list[int], hops: list[int]) -> tuple[float, float]:
        """The cost of a routing, and its relative overload plus its relative excess of total delay.

        The second figure is 0 for a design, and infinite if a transport's own routes are not valid.
        The cost is infinite if a link's modules can be combined in too many ways to tell the cheapest.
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
    """With `starts`, a `Routing`. A search cut short gives routes dearer than `bounds`, or none."""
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
    def price(self, capacity_prices: Floats, delay_price: float, linking: Floats) -> Priced | None:
        """Solves (7) for every transport, or returns `None` if the run stopped.

        Multipliers are finite and not negative. Pairs beyond the end of `linking` cost nothing.
        """

@final
class PartialRouting:
    """A routing under repair. Routes that are not valid on their own are left out."""

    def __new__(cls, problem: Problem, starts: list[int], hops: list[int]) -> PartialRouting: ...
    @property
    def loads(self) -> Floats: ...
    @property
    def delays(self) -> Floats:
        """The delay of each transport's routes."""
    @property
    def unrouted(self) -> Ints: ...
    def routing(self) -> ListedRouting: ...
    def remove(self, transports: Ints) -> None: ...
    def reroute(
        self, transports: Ints, openness: Floats, capacity_prices: Floats, delay_price: float
    ) -> None:
        """Gives each transport in turn its cheapest routes on the residual capacity.

        A hop costs what it adds to the design, plus its prices; `openness` (0 to 1 a link) discounts the
        link's own cost. A transport that fits nowhere takes the routes that overload least.
        """
    def improve(self, moves: int, seed: int) -> None:
        """Local search: clears what overload and excess delay it can, then descends in cost."""

@final
class Guide:
    """What the relaxation tells local search: where to look, and what links and load are worth."""

@final
class Ascent:
    """The Lagrangean bound of `auto` on the whole problem."""

    def __new__(cls, problem: Problem) -> Ascent: ...
    @property
    def bound(self) -> float: ...
    def iterate(self, lengths: list[float], blend: float, threads: int) -> None:
        """One iteration for each step length, in typical costs, then a pass that renews the bound.

        `blend` is the weight of each new subgradient in the direction.
        """
    def prices(self) -> tuple[list[float], float] | None:
        """What a unit of each link's capacity and of the total delay is worth; `None` before any pass."""
    def unroutable(self) -> list[int]: ...
    def rounding(self) -> ListedRouting:
        """The routes that the relaxation has lately used most. They may overload links."""
    def dives(self, seed: int) -> Dives | None:
        """`None` if the relaxation is in no doubt about any dear link, or the run stopped."""
    def quick_guide(self) -> Guide | None:
        """A guide with the relaxation's own corridors; `None` if the run stopped."""
    def guide(self, starts: list[int], hops: list[int]) -> Guide | None:
        """A guide with corridors around a routing, at the cost of passes over the whole graph."""

@final
class Dives:
    """Starts for the search over routes that differ in their dear links, such as depots."""

    @property
    def done(self) -> bool:
        """Whether none is left that could beat the last `incumbent`."""
    def advance(self, incumbent: float) -> tuple[float, tuple[ListedRouting, Guide] | None]:
        """Returns the work of a step, not yet counted, and at the end of a dive a start and its guide."""

@final
class RestorationSearch:
    """One thread's search with restoration. Each step returns the work, which it has not counted."""

    def __new__(cls, problem: Problem, seed: int) -> RestorationSearch: ...
    @property
    def best_cost(self) -> float:
        """Of the best design so far; infinite without one."""
    @property
    def cost(self) -> float:
        """Of the current sketch or routing."""
    @property
    def is_design(self) -> bool: ...
    @property
    def saving_scale(self) -> float:
        """What the next narrower option saves on the mean link."""
    def load(self, starts: list[int], hops: list[int]) -> None: ...
    def sketch(self, temperature: float, margin: float, tilt: float, work: float, seconds: float) -> float:
        """Anneals the links' options against the cuts found so far, less a part of their lesser links.

        A tilt above zero makes wide options look dearer, and one below zero narrow ones.
        """
    def route(self, urgency: float, work: float, seconds: float) -> float:
        """Works towards a design from the sketch or routing. The more urgency, the sooner it buys."""
    def anneal(self, temperature: float, work: float, seconds: float) -> float:
        """Anneals the design, if there is one."""
    def best(self) -> ListedRouting:
        """The best design, or without one the current routing."""

@final
class RouteSearch:
    """One thread's local search."""

    def __new__(cls, problem: Problem, seed: int) -> RouteSearch: ...
    @property
    def best_cost(self) -> float:
        """Of the best design since the last `load`; infinite without one."""
    @property
    def link_cost_scale(self) -> float:
        """What is at stake in a move: about the cost of the last widening of a mean link."""
    def follow(self, guide: Guide) -> None: ...
    def load(self, starts: list[int], hops: list[int]) -> None:
        """Starts again from a routing, and routes the transports whose routes are missing or not valid."""
    def anneal(self, temperature: float, least_weight: float, work: float, seconds: float) -> float:
        """Makes moves until either budget is spent, and returns the work, which it has not counted.

        `least_weight` is the least penalty on a typical transport's overload, in typical costs.
        """
    def best(self) -> ListedRouting:
        """The best design since the last `load`, or the current routing if there was none."""
    def current(self) -> ListedRouting: ...

@final
class OptionSearch:
    """One thread's local search over the links' options."""

    def __new__(cls, problem: Problem, seed: int) -> OptionSearch: ...
    @property
    def best_cost(self) -> float:
        """Of the best design since the last `load`; infinite without one."""
    @property
    def saving_scale(self) -> float:
        """What the next narrower option saves on the mean link."""
    @property
    def is_stuck(self) -> bool:
        """Whether some load is beyond its link's widest option."""
    def load(self, starts: list[int], hops: list[int]) -> None:
        """Starts again from a design."""
    def anneal(self, temperature: float, least_weight: float, work: float, seconds: float) -> float:
        """Makes moves until either budget is spent, and returns the work, which it has not counted.

        `least_weight` is the least price of overload. At 1, it costs what the option that holds it would add.
        """
    def best(self) -> ListedRouting: ...
    def current(self) -> ListedRouting: ...

@final
class TransitBound:
    """The Lagrangean bound with homes, forests and cut-sets, and branching on it."""

    @staticmethod
    def of(problem: Problem, seed: int) -> TransitBound | None:
        """`None` if the problem is too large or its figures are too far apart."""
    @property
    def bound(self) -> float:
        """Valid for the whole problem."""
    @property
    def done(self) -> bool:
        """Whether more branching cannot raise the bound."""
    def prices(self) -> tuple[list[float], float]:
        """What a unit of each link's capacity and of the total delay is worth, until branching begins."""
    def iterate(self, lengths: list[float], blend: float) -> None:
        """One iteration at the root for each step length, then a search for cut-sets."""
    def branch(self, incumbent: float, threads: int) -> None:
        """Visits a node of least bound on each thread. `incumbent` is the cost of a design."""
    @property
    def waits_for_routes(self) -> bool:
        """Whether the bound is that of a node in which every link is settled."""
    def search_routes(
        self, ascent: Ascent, incumbent: float, threads: int, limits: tuple[float, float]
    ) -> ListedRouting | None:
        """Searches that node's routes. `limits` is the work for this call, and the most for one node."""

@final
class BranchAndBound:
    """Branch and bound over all designs up to a cutoff."""

    def __new__(cls, problem: Problem) -> BranchAndBound: ...
    @property
    def bound(self) -> float:
        """Valid for the whole problem; infinite proves that there is no design."""
    @property
    def done(self) -> bool: ...
    @property
    def gave_up(self) -> bool:
        """Whether the tree has a node that could be neither closed nor split."""
    @property
    def work(self) -> float:
        """Spent on this tree."""
    def set_incumbent(self, cost: float) -> None:
        """Tells the search of a design found elsewhere."""
    def begin(self, ascent: Ascent, cutoff: float, max_arcs: int) -> bool:
        """Starts a new tree, unless fixing leaves more than `max_arcs` arcs or the run stops."""
    def explore(self, workers: int, seconds: float) -> None: ...
    def explore_in_step(self, workers: int, work: float) -> None:
        """Like `explore`, but repeatable."""
    def take_design(self) -> ListedRouting | None: ...
