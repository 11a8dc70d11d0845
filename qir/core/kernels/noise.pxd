cdef inline unsigned long long mixed(unsigned long long value) noexcept nogil:
    """SplitMix64's output for a state: a hash, and from a counter a stream of random numbers."""
    value = (value + 1) * 0x9E3779B97F4A7C15ULL
    value = (value ^ (value >> 30)) * 0xBF58476D1CE4E5B9ULL
    value = (value ^ (value >> 27)) * 0x94D049BB133111EBULL
    return value ^ (value >> 31)
