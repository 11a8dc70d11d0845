"""The largest input that is accepted. Each limit is checked before the memory is spent."""

MAX_FILE_BYTES = 256 << 20
MAX_QUBITS = 100_000
MAX_BITS = 1_000_000
MAX_DEVICE_QUBITS = 4096
MAX_GATES = 20_000_000
MAX_NESTING = 100
MAX_INCLUDE_DEPTH = 32
MAX_WAIT_CYCLES = 2**31 - 1
