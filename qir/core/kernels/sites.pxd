# A table whose rows may all be the same one in memory.
ctypedef const int[:, :] ConstStridedRows
ctypedef const unsigned char[:, ::1] ConstByteRows
