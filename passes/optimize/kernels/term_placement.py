"""Decides where each term of a phase polynomial is applied, so that the blocks need few CNOTs.

A term is free wherever a wire holds its parity. Any other goes to the block that it costs least. A block of three
wires can also add a quarter turn to all its seven terms, which is the identity, 2·(4abc), up to Z gates. That is the
choice between the two signs of a CCZ, and the right one makes the terms that two Toffolis share vanish.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.libc.math import M_PI, M_PI_2
from cython.cimports.qir.core.kernels.arrays import ConstInts, Doubles, Ints
from cython.cimports.qir.core.kernels.gates import RZ
from cython.cimports.qir.core.kernels.noise import mixed
from cython.cimports.qir.core.kernels.quaternions import is_multiple, tidy
from cython.cimports.qir.core.kernels.rows import Columns, Rows
from cython.cimports.qir.passes.optimize.kernels.diagonals import write_phases
from cython.cimports.qir.passes.optimize.kernels.records import Phases

from qir.core.dependencies import Adjacency
from qir.core.table import GateTable

SWEEPS = cython.declare(cython.int, 6)
MOST_HOSTS = cython.declare(cython.int, 64)

_BY_PAIRS = {False: (0, 22, 42, 72), True: (40, 42, 45, 75)}
"""About ten times the CNOTs on a line, by whether the parity of all three is due, and by how many of two are."""
COSTS = np.array([_BY_PAIRS[bool(due >> 7)][(due & 0b1101000).bit_count()] for due in range(256)], np.int32)


def hosted(skeleton: GateTable, site_key: Any, site_angle: Any, site_row: Any) -> GateTable:
    hosts: _Hosts = _Hosts(skeleton, site_key, site_angle, site_row)
    sweep: cython.int
    for sweep in range(SWEEPS):
        hosts.choose_signs(sweep)
    for _ in range(3):
        hosts.choose_hosts()
    return hosts.write()


@cython.final
@cython.cclass
class _Hosts:
    rows: Columns
    costs: ConstInts
    first_site: ConstInts  # by row; the site of parity p is p - 1 further on
    site_row: ConstInts
    site_term: ConstInts
    offsets: ConstInts  # by term: its list in `sites`
    sites: ConstInts
    angle: Doubles  # this and the next two by term
    host: Ints  # a site, or -1
    is_free: Ints
    due: Ints  # by row: the set of parities that it hosts

    def __init__(self, skeleton: GateTable, site_key: Any, site_angle: Any, site_row: Any) -> None:
        keys, term = np.unique(site_key, return_inverse=True)
        by_term = Adjacency.of(term.astype(np.int32), np.arange(len(term), dtype=np.int32), len(keys))
        self.rows = Columns(skeleton)
        self.costs = COSTS
        self.first_site = np.searchsorted(site_row, np.arange(len(skeleton) + 1)).astype(np.int32)
        self.site_row, self.site_term = site_row, term.astype(np.int32)
        self.offsets, self.sites = by_term.offsets, by_term.nodes
        self.angle = np.bincount(term, site_angle, len(keys) + 1).astype(float)
        on_wires = np.flatnonzero(skeleton.qubits[site_row, 1] < 0)[::-1]
        host = np.full(len(keys) + 1, -1, np.int32)
        host[term[on_wires]] = on_wires
        self.host, self.is_free = host, (host >= 0).astype(np.int32)
        self.due = np.zeros(len(skeleton) + 1, np.int32)

    @cython.cfunc
    def choose_signs(self, sweep: cython.int) -> cython.void:
        """The first sweep has each term settled by its last block. Later ones take some ties, to get off plateaus."""
        row: cython.int
        site: cython.int
        for row in range(self.rows.count):
            if self.first_site[row + 1] - self.first_site[row] != 7:
                continue
            gain: cython.int = 0
            for site in range(self.first_site[row], self.first_site[row + 1]):
                term: cython.int = self.site_term[site]
                is_settled_here: cython.bint = sweep > 0 or self.sites[self.offsets[term + 1] - 1] == site
                if is_settled_here and not self.is_free[term] and is_multiple(self.angle[term], M_PI_2):
                    gain += -1 if is_multiple(self.angle[term], M_PI) else 1
            if gain > 0 or (gain == 0 and 0 < sweep < SWEEPS - 1 and mixed(row) >> sweep & 1):
                for site in range(1, 8):
                    self.angle[self.site_term[self.first_site[row] + site - 1]] += M_PI_2 * (
                        1 if 0x96 >> site & 1 else -1
                    )

    @cython.cfunc
    def choose_hosts(self) -> cython.void:
        """Terms with fewest choices are placed first on the first sweep, so the others can join them."""
        term: cython.int
        site: cython.int
        i: cython.int
        for only in range(2):
            for site in range(self.site_term.shape[0]):
                term = self.site_term[site]
                count: cython.int = self.offsets[term + 1] - self.offsets[term]
                if self.is_free[term] or site != self.sites[self.offsets[term]] or (count == 1) == only:
                    continue
                if is_multiple(self.angle[term], M_PI):
                    continue
                if self.host[term] >= 0:
                    self.due[self.site_row[self.host[term]]] ^= self.bit(self.host[term])
                self.host[term] = site
                for i in range(self.offsets[term], self.offsets[term] + min(count, MOST_HOSTS)):
                    if self.extra(self.sites[i]) < self.extra(self.host[term]):
                        self.host[term] = self.sites[i]
                self.due[self.site_row[self.host[term]]] ^= self.bit(self.host[term])

    @cython.cfunc
    def bit(self, site: cython.int) -> cython.int:
        return 2 << (site - self.first_site[self.site_row[site]])

    @cython.cfunc
    def extra(self, site: cython.int) -> cython.int:
        due: cython.int = self.due[self.site_row[site]]
        return self.costs[due | self.bit(site)] - self.costs[due]

    @cython.cfunc
    def write(self) -> GateTable:
        self.split_half_turns()
        out: Rows = Rows(self.rows.count)
        phases = cython.declare(Phases)
        row: cython.int
        parity: cython.int
        for row in range(self.rows.count):
            count: cython.int = self.first_site[row + 1] - self.first_site[row]
            for parity in range(1, 8):
                site: cython.int = self.first_site[row] + parity - 1
                is_here: cython.bint = parity <= count and self.host[self.site_term[site]] == site
                phases.angle[parity] = tidy(self.angle[self.site_term[site]]) if is_here else 0
            if count == 0:
                out.copy(self.rows, row)
            elif count > 1:
                wires: cython.p_int = cython.cast(cython.p_int, cython.address(self.rows.qubits[row, 0]))
                write_phases(out, wires, phases, self.rows.line[row])
            elif phases.angle[1] != 0:
                out.add(RZ, self.rows.qubits[row, 0], -1, -1, phases.angle[1], self.rows.line[row])
        return out.table()

    @cython.cfunc
    def split_half_turns(self) -> cython.void:
        """A half turn of a parity is a Z on each of its wires."""
        term: cython.int
        i: cython.int
        for term in range(self.offsets.shape[0] - 1):
            if self.host[term] < 0 and tidy(self.angle[term]) != 0:
                site: cython.int = self.sites[self.offsets[term]]
                first: cython.int = self.first_site[self.site_row[site]]
                for i in range(3):
                    if (site - first + 1) >> i & 1:
                        self.angle[self.site_term[first + (1 << i) - 1]] += M_PI
