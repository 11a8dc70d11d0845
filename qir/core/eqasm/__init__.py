"""The eQASM instruction set of Fu et al., as version 4.0 of QuTech's assembler defines it."""
