"""Synthesis along the chip: ladders, trees and twines of CNOTs that need no routing."""

PASSES = ("rebuild-cliffords", "rebuild-ladders", "spread-fans", "synthesize", "twine-parities")
