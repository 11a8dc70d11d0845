// RUN: qir-opt %s -p split-waits | filecheck %s

builtin.module attributes {circuit.device = #circuit.device<"surface7">} {
  q1asm.program {
    q1asm.sequencer "drive0" bins 0 settings "{}" {
      q1asm.upd_param <70000>
      q1asm.wait <65534>
      q1asm.wait <1000000>
    }
  }
}

// CHECK:      q1asm.upd_param <4468>
// CHECK-NEXT: q1asm.wait <65532>
// Two nanoseconds are too few for an instruction.
// CHECK-NEXT: q1asm.wait <6>
// CHECK-NEXT: q1asm.wait <65528>
// CHECK-NEXT: q1asm.wait <17020>
// CHECK-NEXT: q1asm.loop 15 {
// CHECK-NEXT:   q1asm.wait <65532>
// CHECK-NEXT: }
