"""Checks that a compiled program is legal on its device, agrees with its report, and means what its source means."""

from qir.verification.checking import equivalence, verify, verify_text
from qir.verification.verdict import Verdict

__all__ = ["Verdict", "equivalence", "verify", "verify_text"]
