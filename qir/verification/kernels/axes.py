"""The axes of a product of rotations, packed for the search back to the nearest one that matters.

A Pauli operator comes as the bytes of its integer, a whole number of 64-bit words. Several come one after another.
"""

import cython
from cython.cimports.libc.stdlib import free, realloc
from cython.cimports.libc.string import memcmp, memcpy, memmove


@cython.cclass
class Axes:
    size: cython.Py_ssize_t  # of one axis, in bytes
    count: cython.Py_ssize_t
    capacity: cython.Py_ssize_t
    data: cython.p_char

    def __init__(self, size: cython.Py_ssize_t) -> None:
        self.size = size

    def __dealloc__(self) -> None:
        free(self.data)

    def append(self, axis: bytes) -> None:
        if self.count == self.capacity:
            larger = cython.cast(cython.p_char, realloc(self.data, (2 * self.capacity + 8) * self.size))
            if not larger:
                raise MemoryError
            self.data, self.capacity = larger, 2 * self.capacity + 8
        memcpy(self.data + self.count * self.size, cython.cast(cython.p_char, axis), self.size)
        self.count += 1

    def remove(self, place: cython.Py_ssize_t) -> None:
        self.count -= 1
        gap: cython.p_char = self.data + place * self.size
        memmove(gap, gap + self.size, (self.count - place) * self.size)

    def last(self, wanted: bytes, duals: bytes, before: cython.Py_ssize_t) -> cython.Py_ssize_t:
        """The last place below `before` whose axis is among `wanted` or anticommutes with one of `duals`, or -1."""
        wanted_at: cython.p_char = wanted
        duals_at: cython.p_char = duals
        wanted_count: cython.Py_ssize_t = len(wanted) // self.size
        dual_count: cython.Py_ssize_t = len(duals) // self.size
        place: cython.Py_ssize_t
        index: cython.Py_ssize_t
        for place in range(before - 1, -1, -1):
            axis: cython.p_char = self.data + place * self.size
            for index in range(dual_count):
                if _overlap_is_odd(axis, duals_at + index * self.size, self.size):
                    return place
            for index in range(wanted_count):
                if memcmp(axis, wanted_at + index * self.size, self.size) == 0:
                    return place
        return -1


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _overlap_is_odd(first: cython.p_char, second: cython.p_char, size: cython.Py_ssize_t) -> cython.bint:
    overlap: cython.ulonglong = 0
    word: cython.Py_ssize_t
    shift: cython.int = 32
    for word in range(size // 8):
        overlap ^= cython.cast(cython.p_ulonglong, first)[word] & cython.cast(cython.p_ulonglong, second)[word]
    while shift:
        overlap ^= overlap >> shift
        shift >>= 1
    return overlap & 1
