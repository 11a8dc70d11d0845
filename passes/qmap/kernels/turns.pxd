cdef double reduced(double radians) noexcept
