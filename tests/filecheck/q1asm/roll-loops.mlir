// RUN: qir-opt %s -p 'roll-loops{always=true}' | filecheck %s
// RUN: qir-opt %s -p roll-loops | filecheck %s --check-prefix=FITS

builtin.module attributes {circuit.device = #circuit.device<"surface7">} {
  q1asm.program {
    q1asm.sequencer "drive0" bins 0 settings "{}" {
      q1asm.wait <8>
      q1asm.set_ph <1>
      q1asm.upd_param <100>
      q1asm.set_ph <1>
      q1asm.upd_param <100>
      q1asm.set_ph <1>
      q1asm.upd_param <100>
      q1asm.set_ph <1>
      q1asm.upd_param <100>
      q1asm.set_ph <1>
    }
  }
}

// CHECK:      q1asm.wait <8>
// CHECK-NEXT: q1asm.loop 4 {
// CHECK-NEXT:   q1asm.set_ph <1>
// CHECK-NEXT:   q1asm.upd_param <100>
// CHECK-NEXT: }
// CHECK-NEXT: q1asm.set_ph <1>
// CHECK-NEXT: }

// FITS-NOT: q1asm.loop
