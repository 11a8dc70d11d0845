// RUN: qir-opt %s -p 'repeat-shots{count=1000}' | filecheck %s
// RUN: qir-opt %s -p 'repeat-shots{count=1000}' -t eqasm | filecheck %s --check-prefix=EQASM

builtin.module attributes {circuit.bits = #circuit.registers<c[2]>, circuit.device = #circuit.device<"surface7">} {
  pulse.program shots 1 {
    pulse.square @readout amplitude 0.1
    pulse.run 15 {
      pulse.acquire @readout on feedline 1 from [4] into ["c[0]"] at 0 for 15
    }
  }
}

// CHECK:      pulse.program shots 1000 {
// CHECK:        pulse.run 31 {
// CHECK-NEXT:     pulse.reset @reset on flux 4 at 0 for 31
// CHECK-NEXT:   }
// CHECK-NEXT:   pulse.run 15 {

// EQASM:      mov r2, 1000
// EQASM-NEXT: shot0:
// EQASM-NEXT: bs 0 prepz s0
// EQASM-NEXT: qwait 30
// EQASM-NEXT: bs 1 measz s0
// EQASM-NEXT: qwait 15
// EQASM-NEXT: sub r2, r2, r1
// EQASM-NEXT: cmp r2, r0
// EQASM-NEXT: nop
// EQASM-NEXT: br ne, shot0
