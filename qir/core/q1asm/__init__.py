"""Qblox's sequencers: their instructions, their limits, and how they are wired to a chip."""
