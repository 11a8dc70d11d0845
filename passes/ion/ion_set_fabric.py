"""The `ion-set-fabric` pass."""

from __future__ import annotations

from dataclasses import dataclass, replace

from qir.core.ion.fabric import Fabric, smallest_size
from qir.core.ion.program import IonProgram
from qir.core.ion.rules import check
from qir.passes.ion.ion_pass import IonPass


@dataclass(frozen=True)
class IonSetFabric(IonPass):
    """Gives the circuit a block to run in, and checks that it fits. An earlier mapping is dropped."""

    name = "ion-set-fabric"

    size: int | None = None
    """Cells along each side. By default, the fewest that give each ancilla a creation well."""
    move_us: int = Fabric.move_us
    """The delay of a move to the next well."""
    one_ion_us: int = Fabric.one_ion_us
    """The delay of an instruction on one ion."""
    two_ion_us: int = Fabric.two_ion_us
    """The delay of an instruction on two ions."""
    capacity: int = Fabric.capacity
    """The most ions in one well."""

    def transform(self, program: IonProgram) -> IonProgram:
        size = smallest_size(len(program.ancillas)) if self.size is None else self.size
        fabric = Fabric(size, self.move_us, self.one_ion_us, self.two_ion_us, self.capacity)
        program = replace(program.unmapped(), fabric=fabric)
        check(program)
        return program
