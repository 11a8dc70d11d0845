"""The base of passes that work on an ion-trap circuit as a whole."""

from __future__ import annotations

from abc import abstractmethod
from dataclasses import dataclass

import numpy as np
from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.passes import ModulePass

from qir.core.ion.program import IonProgram
from qir.dialects.ion import read_module, write_module


@dataclass(frozen=True)
class IonPass(ModulePass):
    """A pass from one `ion.block` to another."""

    @abstractmethod
    def transform(self, program: IonProgram) -> IonProgram: ...

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        write_module(op, self.transform(read_module(op)))


def random_source(seed: int) -> np.random.Generator:
    return np.random.default_rng(seed % (1 << 64))
