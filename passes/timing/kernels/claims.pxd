# Records that the lowering and scheduling kernels pass around.

from qir.core.kernels.geometry cimport Turn

# What an operation asks of the reservation table.
cdef struct Claim:
    int a, b          # the qubits; b is -1 unless this is a CZ
    int channel       # the generator or feedline, or -1
    int waveform      # positive; claims may share a channel only if they agree on it
    long long cycles

cdef struct Pulses:
    int count
    int[8] axis
    double[8] angle

# What a qubit's next pulses will be for.
cdef enum Aim:
    NOTHING
    POLE    # to take the Z axis as it stands after `turn` to a pole
    EXACT   # to make all of `turn`

cdef struct Outlook:
    Aim aim
    Turn turn
