"""Start times on an empty fabric: ions take shortest routes, and only the interaction wells are contended."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from qir.core.ion.fabric import Fabric, Well
from qir.core.ion.program import Instruction, IonProgram
from qir.passes.ion.kernels.distances import distance, distances


class Timetable:
    """Where and from which tick each ion and well is free, as instructions are added in order of use.

    An ancilla without a creation well gets the free one nearest to its first instruction.
    """

    def __init__(self, program: IonProgram, fabric: Fabric) -> None:
        self._program, self._fabric = program, fabric
        self.wells = fabric.interaction_wells
        self._numbers = {well: number for number, well in enumerate(self.wells)}
        self._coordinates = np.array(self.wells, np.int32)
        self.well_free = np.zeros(len(self.wells), np.int64)
        self.ion_free = [0] * len(program.ions)
        self.places = {n: ion.origin(fabric) for n, ion in enumerate(program.ions) if ion.entry or ion.creation_well}
        self._creation = CreationWells(fabric, {n: self.places[n] for n in program.ancillas if n in self.places})

    def distances_from(self, well: Well) -> NDArray[np.int64]:
        """To each interaction well."""
        return distances(well, self._coordinates)

    def starts(self, instruction: Instruction) -> NDArray[np.int64]:
        """When the instruction could start in each interaction well."""
        found = self.well_free
        for ion in instruction.ions:
            travel = self.distances_from(self.places[ion]) if ion in self.places else self._creation.reach()
            found = np.maximum(found, self.ion_free[ion] + travel)
        return found

    def add(self, instruction: Instruction, well: Well) -> int:
        """Runs the instruction in `well`, and returns when it starts."""
        number = self._numbers[well]
        start = int(self.well_free[number])
        for ion in instruction.ions:
            place = self.places.get(ion) or self._creation.claim(ion, well)
            start = max(start, self.ion_free[ion] + distance(place, well))
        self.well_free[number] = end = start + self._fabric.duration_ticks(len(instruction.ions))
        for ion in instruction.ions:
            self.places[ion], self.ion_free[ion] = well, end
        return start

    def creation_wells(self) -> dict[int, Well]:
        """For every ancilla. One without instructions is created near its exit, or anywhere."""
        for ion in self._program.ancillas:
            if ion not in self._creation.owners:
                self._creation.claim(ion, self._fabric.well_at(self._program.ions[ion].exit or (0, 0)))
        return self._creation.owners


class CreationWells:
    """Hands out the creation wells, one to an ancilla."""

    def __init__(self, fabric: Fabric, owners: dict[int, Well] | None = None) -> None:
        self.owners = owners or {}
        taken = set(self.owners.values())
        self._free = np.array([well for well in fabric.creation_wells if well not in taken], np.int32).reshape(-1, 2)
        self._interaction = np.array(fabric.interaction_wells, np.int32)
        self._reach = np.full(len(self._interaction), -1, np.int64)

    def claim(self, ion: int, near: Well) -> Well:
        """Gives the ion the free well that is nearest to `near`."""
        index = int(distances(near, self._free).argmin())
        self.owners[ion] = well = int(self._free[index, 0]), int(self._free[index, 1])
        self._free = np.delete(self._free, index, axis=0)
        self._reach[distances(well, self._interaction) == self._reach] = -1
        return well

    def reach(self) -> NDArray[np.int64]:
        """For each interaction well, its distance from the nearest free creation well."""
        for stale in np.flatnonzero(self._reach < 0):
            self._reach[stale] = distances(tuple(self._interaction[stale]), self._free).min()
        return self._reach
