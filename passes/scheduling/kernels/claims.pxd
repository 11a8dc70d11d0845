# What an operation asks of the reservation table.
cdef struct Claim:
    int a, b          # the qubits; b is -1 unless this is a CZ
    int channel       # the generator or feedline, or -1
    int waveform      # positive; claims may share a channel only if they agree on it
    long long cycles
