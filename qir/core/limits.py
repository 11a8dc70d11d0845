"""The largest input that is accepted. Each limit is checked before the memory is spent; see docs/limits.md."""

# Text
MAX_FILE_BYTES = 256 << 20
MAX_STATEMENT_CHARACTERS = 8 << 20
MAX_INCLUDE_DEPTH = 32
MAX_INCLUDES = 1000
MAX_NESTING = 100
MAX_EXPRESSION_DEPTH = 1000
MAX_CALL_DEPTH = 500

# Programs and devices
MAX_QUBITS = 100_000
MAX_BITS = 1_000_000
MAX_DEVICE_QUBITS = 4096
MAX_GATES = 20_000_000
MAX_WAIT_CYCLES = 2**31 - 1
MAX_LOOP_COUNT = 10**12
MAX_FRACTIONAL_POWER_QUBITS = 5
MAX_MATRIX_QUBITS = 7

# Classical code, which runs while the program is read
MAX_INTEGER_BITS = 4096
MAX_ARRAY_ELEMENTS = 1_000_000
MAX_TERMS = 10_000
MAX_UNROLLED_STATEMENTS = 2_000_000
MAX_WHILE_ROUNDS = 50_000

# Statements of one loop that is unrolled for a format without loops
MAX_UNROLLED_OUTPUT = 1_000_000
