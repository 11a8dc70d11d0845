"""Synthesis along the chip: ladders, trees and twines of CNOTs that need no routing."""

PASSES = ("rebuild-cliffords", "rebuild-ladders", "shorten-cliffords", "spread-fans", "synthesize", "twine-parities")
