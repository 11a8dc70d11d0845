# What an operation asks of the reservation table.
cdef struct Claim:
    int a, b          # the qubits; b is -1 unless this is a two-qubit gate
    int channel       # the generator or feedline, or -1
    int waveform      # claims may share a channel only if they agree on it
    long long cycles  # at least 1

cdef struct Interval:
    long long start, end
    int waveform

# The times at which one resource is taken: in order, and without overlap.
cdef struct Track:
    Interval* at
    int count, capacity
