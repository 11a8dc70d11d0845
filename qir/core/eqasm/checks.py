"""The ranges of registers and fields. What passes here, the reference assembler accepts."""

from __future__ import annotations

from qir.core.diagnostics import QirError
from qir.core.eqasm.addresses import Addresses
from qir.core.eqasm.instructions import (
    CONDITIONS,
    FORMATS,
    MAX_INTERVAL,
    REGISTER,
    REGISTER_COUNTS,
    Bundle,
    Field,
    Label,
    Mask,
    Operand,
    Slot,
    Statement,
    is_free_name,
    register_file,
    spell_operand,
)


def check_statement(statement: Statement, addresses: Addresses) -> None:
    """Raises an error, without a place, for the first fault."""
    if isinstance(statement, Label):
        check_name(statement.name, "label")
    elif isinstance(statement, Bundle):
        if not 0 <= statement.interval <= MAX_INTERVAL:
            raise QirError(
                f"the interval is {statement.interval}; it must be 0 to {MAX_INTERVAL}, and `qwait` waits longer"
            )
        if not statement.slots:
            raise QirError("a bundle needs at least one operation")
        for slot in statement.slots:
            _check_slot(slot, addresses)
    else:
        mnemonic, operands, _ = statement
        fields = FORMATS[mnemonic].fields
        check_operand_count(mnemonic, len(fields), len(operands))
        for field, operand in zip(fields, operands):
            if field.kind == "mask":
                _check_mask(fields[0].kind, operand, addresses)
            else:
                _check_operand(mnemonic, field, operand)


def check_name(name: str, role: str) -> None:
    if not is_free_name(name):
        raise QirError(f"`{name}` cannot name a {role}; a name starts with a letter, and is no keyword or register")


def check_operand_count(mnemonic: str, expected: int, given: int) -> None:
    if given != expected:
        raise QirError(f"`{mnemonic}` takes {expected} operand{'s' * (expected != 1)}, and is given {given}")


def check_register(operand: Operand, files: str) -> None:
    """`files` has the letter of each register file that would do."""
    match = REGISTER.fullmatch(operand) if isinstance(operand, str) else None
    if not match or match[1] not in files:
        ranges = " or ".join(f"{file}0 to {file}{REGISTER_COUNTS[file] - 1}" for file in files)
        raise QirError(f"`{spell_operand(operand)}` is given where one of the registers {ranges} belongs")
    file, digits = match.groups()
    if digits not in map(str, range(REGISTER_COUNTS[file])):
        raise QirError(f"there is no register `{operand}`; the last is {file}{REGISTER_COUNTS[file] - 1}")


def check_targets(slot: Slot, file: str | None) -> None:
    """`file` is the kind of mask register that the gate takes, if any."""
    given = register_file(slot.targets) if isinstance(slot.targets, tuple) else slot.targets and slot.targets[0]
    if given != file:
        raise QirError(f"`{slot.gate}` takes {f'a mask in one of the {file.upper()} registers' if file else 'no mask'}")
    if slot.conditional and file != "s":
        raise QirError(f"`{slot.gate}` cannot be conditional; only an operation on single qubits can")


def _check_slot(slot: Slot, addresses: Addresses) -> None:
    check_name(slot.gate, "gate")
    if isinstance(slot.targets, str):
        check_register(slot.targets, "st")
    elif slot.targets is not None:
        _check_mask(register_file(slot.targets) if slot.targets else "s", slot.targets, addresses)


def _check_operand(mnemonic: str, field: Field, operand: Operand) -> None:
    if field.kind in REGISTER_COUNTS:
        check_register(operand, field.kind)
    elif field.kind == "condition":
        if operand not in CONDITIONS:
            raise QirError(f"`{spell_operand(operand)}` is not a condition; choose one of {', '.join(CONDITIONS)}")
    elif field.kind == "target" and isinstance(operand, str):
        check_name(operand, "label")
    elif not isinstance(operand, int) or not field.low <= operand <= field.high:
        raise QirError(f"`{mnemonic}` is given {spell_operand(operand)}; it takes {field.low} to {field.high}")


def _check_mask(file: str, operand: Operand, addresses: Addresses) -> None:
    known = addresses.targets(file)
    if isinstance(operand, str):
        raise QirError(
            f"`{operand}` is given where a mask belongs, such as {spell_operand(tuple(filter(None, known))[:1])}"
        )
    if isinstance(operand, int) and not 0 <= operand < 1 << len(known):
        raise QirError(f"the mask {operand:#x} does not fit the {len(known)} bits that this chip has")
    mask: Mask = addresses.mask(file, operand) if isinstance(operand, int) else operand
    if not mask and (file, operand) != ("s", 0):
        raise QirError("the mask is empty")
    if not all(mask):
        raise QirError("the mask has a bit that is no edge of this chip")
    for target in mask:
        if target not in known:
            wanted = f"one of the qubits 0 to {len(known) - 1}" if file == "s" else "an edge of the chip"
            raise QirError(f"{spell_operand((target,))[1:-1]} is not {wanted}")
    qubits = [qubit for target in mask for qubit in target]
    if len(set(qubits)) < len(qubits):
        raise QirError(f"the mask names qubit {max(qubits, key=qubits.count)} twice")
