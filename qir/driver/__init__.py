"""Runs a compilation: inputs, stages, formats, plug-ins and the report."""

PASSES = ("search", "order-checks")
