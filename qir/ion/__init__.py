"""Maps circuits to an ion-trap fabric, and sizes its logic block. `qir-ion` is a thin layer over this.

>>> from qir import ion
>>> mapping = ion.map_circuit("qubit a,0\\nmeasz a\\n", ion.Options(size=2))
>>> mapping.report["latency_us"]
150
"""

from qir.ion.costs import Cost
from qir.ion.examples import example
from qir.ion.mapping import Mapping, map_circuit
from qir.ion.options import Options
from qir.ion.sizing import Design, design
from qir.ion.workload import Workload

__all__ = ["Cost", "Design", "Mapping", "Options", "Workload", "design", "example", "map_circuit"]
