"""Writes eQASM: its text and opcode map, its binary, and the figures of its instruction issue."""
