"""Improves routing by layers by trying ahead.

From where it stands, the search routes the next `reach` nodes several times with noise in its scores. It follows the
best of these rollouts for `stride` nodes, and the rest of that one, routed on, is the first of the next.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.libc.math import INFINITY
from cython.cimports.libc.string import memcpy
from cython.cimports.qir.core.kernels.arrays import IntRows, Ints
from cython.cimports.qir.passes.mapping.kernels.front import Front
from cython.cimports.qir.passes.mapping.kernels.layers import Layers, Option
from cython.cimports.qir.passes.mapping.kernels.records import Step
from cython.cimports.qir.passes.mapping.kernels.words import Words

TIE_NOISE = 0.01
"""The first rollout has only enough noise to break ties."""


@cython.final
@cython.cclass
class Rollouts:
    front: Front
    layers: Layers
    place: Ints  # this and the next two are the front's, at the start of the rollouts
    holder: Ints
    free: Ints
    plan: bytearray  # the options of the best rollout
    price: cython.double

    def __init__(self, front: Front, words: Words, seed: int) -> None:
        self.front, self.layers = front, Layers(front, words, seed)
        self.place, self.holder, self.free = front.place.copy(), front.holder.copy(), front.free.copy()
        self.plan, self.price = bytearray(), 0

    def run(self, tries: cython.int, reach: cython.int, stride: cython.int) -> Any:
        """The steps, as rows that lie like a `Step`. One try is followed as it goes."""
        count: cython.int = self.front.nodes.count
        parts = [self.commit()]
        attempt: cython.int
        while self.front.done < count:
            self.place[:], self.holder[:], self.free[:] = self.front.place, self.front.holder, self.front.free
            goal: cython.int = min(self.front.done + reach, count)
            followed: cython.int = min(self.front.done + stride, count)
            lowest: cython.double = INFINITY
            self.follow(goal)
            for attempt in range(tries):
                self.layers.temperature = self.front.tuning.noise if attempt else TIE_NOISE
                self.layers.advance(goal)
                if tries == 1:
                    break
                cost: cython.double = self.cost()
                if cost < lowest:
                    lowest, self.plan = (
                        cost,
                        self.layers.trail_memory[: self.layers.trail_count * cython.sizeof(Option)],
                    )
                self.go_back()
            self.follow(followed)
            parts.append(self.commit())
        return np.concatenate(parts)

    def places(self) -> Any:
        return np.asarray(self.front.place)

    def forecast(self) -> tuple[float, int]:
        """The price of the gates, beyond the least that the nodes could cost, and the cycles."""
        return self.price, int(np.max(self.front.free))

    @cython.cfunc
    def follow(self, goal: cython.int) -> cython.void:
        """Takes moves off the plan until `goal` nodes are done, or it ends."""
        size: cython.int = cython.sizeof(Option)
        count: cython.int = len(self.plan) // size
        option = cython.declare(Option)
        taken: cython.int = 0
        self.layers.reserve(count)
        while taken < count and self.front.done < goal:
            memcpy(cython.address(option), cython.cast(cython.p_char, self.plan) + taken * size, size)
            self.layers.apply(cython.address(option))
            taken += 1
        self.plan = self.plan[taken * size :]

    @cython.cfunc
    def cost(self) -> cython.double:
        total: cython.double = self.front.tuning.distance_weight * self.front.distance()
        i: cython.int
        for i in range(self.layers.trail_count):
            total += self.layers.trail[i].price
        return total + self.front.tuning.time_weight * self.front.soft_end()

    @cython.cfunc
    def go_back(self) -> cython.void:
        while self.layers.trail_count:
            self.layers.trail_count -= 1
            if self.layers.trail[self.layers.trail_count].node >= 0:
                self.front.reopen(self.layers.trail[self.layers.trail_count].node)
        self.front.place[:], self.front.holder[:], self.front.free[:] = self.place, self.holder, self.free

    @cython.cfunc
    def commit(self) -> Any:
        steps: IntRows = np.empty((self.layers.trail_count, cython.sizeof(Step) // 4), np.int32)
        i: cython.int
        for i in range(self.layers.trail_count):
            option: cython.pointer[Option] = self.layers.trail + i
            step: cython.pointer[Step] = cython.cast(cython.pointer[Step], cython.address(steps[i, 0]))
            step.previous, step.node, step.action, step.place = -1, option.node, option.action, option.place
            self.price += option.price
        self.layers.trail_count = 0
        return np.asarray(steps)
