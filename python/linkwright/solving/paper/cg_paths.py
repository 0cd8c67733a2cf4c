"""The paths that column generation has found, held in flat arrays."""

import numpy as np

from linkwright.solving.network_arrays import Network, Routing, members
from linkwright.support.arrays import Floats, Ints


class PathPool:
    """Numbers the distinct paths in order of arrival. A protected transport's two routes are one path."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._route_places = network.route_transport, network.route_is_second.astype(np.int64)
        self._first_route = np.searchsorted(network.route_transport, np.arange(network.transport_count + 1))
        # A path's fingerprint is a wrapping sum of random numbers for its transport and its hops.
        # A clash would only keep a column out of the master: bounds never rest on the pool.
        random = np.random.default_rng(0)
        self._hop_codes = random.integers(2**63, size=4 * network.link_count)
        self._transport_codes = random.integers(2**63, size=network.transport_count)
        self._fingerprints = self._transport = self._hops = np.empty(0, np.int64)
        self._lengths = np.empty((0, 2), np.int64)

    def add(self, routing: Routing) -> Ints:
        """Keeps the paths that are new, and returns their transports. Those without routes are skipped."""
        network = self._network
        lengths = np.zeros((network.transport_count, 2), np.int64)
        lengths[self._route_places] = np.diff(routing.starts)
        starts = routing.starts[self._first_route]
        running = np.concatenate([[0], np.cumsum(self._hop_codes[routing.hops])])
        fingerprints = self._transport_codes + np.diff(running[starts])
        routed = (lengths[:, 0] > 0) | (network.source == network.target)
        new = np.flatnonzero(routed & ~np.isin(fingerprints, self._fingerprints))

        self._fingerprints = np.concatenate([self._fingerprints, fingerprints[new]])
        self._transport = np.concatenate([self._transport, new])
        self._lengths = np.concatenate([self._lengths, lengths[new]])
        self._hops = np.concatenate([self._hops, routing.hops[members(starts, new)[1]]])
        return new

    def heaviest(self, weights: Floats) -> Routing:
        """Each transport on its path of greatest weight. Paths past the end of `weights` are ignored."""
        order = np.lexsort((-weights, self._transport[: len(weights)]))
        transports, first = np.unique(self._transport[order], return_index=True)
        paths = order[first]
        lengths = np.zeros((self._network.transport_count, 2), np.int64)
        lengths[transports] = self._lengths[paths]
        starts = np.concatenate([[0], np.cumsum(self._lengths.sum(axis=1))])
        hops = self._hops[members(starts, paths)[1]]
        return Routing(np.concatenate([[0], np.cumsum(lengths[self._route_places])]), hops)
