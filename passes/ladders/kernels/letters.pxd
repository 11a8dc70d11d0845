# A Pauli on one wire is a letter: its X bit and its Z bit, so that a product is an XOR.
cdef enum:
    LETTER_I = 0
    LETTER_X = 1
    LETTER_Z = 2
    LETTER_Y = 3

ctypedef unsigned long long Word
ctypedef unsigned long long[::1] Words
ctypedef unsigned long long[:, ::1] WordRows
ctypedef const unsigned char[:, ::1] ConstLetterRows

# A CZ between the given axes of two wires. It multiplies a string by one axis where it anticommutes with the other.
cdef struct Coupling:
    int a, b
    int on_a, on_b

cdef inline int letter_of_axis(int axis) noexcept nogil:
    return LETTER_X if axis == 0 else LETTER_Y if axis == 1 else LETTER_Z

cdef inline int axis_of_letter(int letter) noexcept nogil:
    return 0 if letter == LETTER_X else 1 if letter == LETTER_Y else 2

cdef inline bint clash(int p, int q) noexcept nogil:
    """Whether two letters anticommute."""
    return p != LETTER_I and q != LETTER_I and p != q

cdef inline Word bit(int index) noexcept nogil:
    return (<Word>1) << (index & 63)

cdef inline int bit_count(Word word) noexcept nogil:
    word -= (word >> 1) & 0x5555555555555555ULL
    word = (word & 0x3333333333333333ULL) + ((word >> 2) & 0x3333333333333333ULL)
    return <int>((((word + (word >> 4)) & 0x0F0F0F0F0F0F0F0FULL) * 0x0101010101010101ULL) >> 56)

cdef inline int lowest_bit(Word word) noexcept nogil:
    return bit_count((word & (~word + 1)) - 1)
