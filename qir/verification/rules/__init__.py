"""The rules of meaning that equivalence does not show: barriers, waits, the order of gates, and verbatim pulses."""
