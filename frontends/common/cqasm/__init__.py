"""What the readers of cQASM 1 and cQASM 3 share: the grammar, the split into statements, and expressions."""
