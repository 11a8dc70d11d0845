# Names for contiguous arrays. The `Const` ones accept the read-only columns of a gate table.

ctypedef unsigned char[::1] Bytes
ctypedef int[::1] Ints
ctypedef int[:, ::1] IntRows
ctypedef long long[::1] Longs
ctypedef long long[:, ::1] LongRows
ctypedef double[::1] Doubles
ctypedef double[:, ::1] DoubleRows

ctypedef const unsigned char[::1] ConstBytes
ctypedef const int[::1] ConstInts
ctypedef const int[:, ::1] ConstIntRows
ctypedef const long long[::1] ConstLongs
ctypedef const double[::1] ConstDoubles
ctypedef const double[:, ::1] ConstDoubleRows
