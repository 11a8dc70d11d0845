// RUN: qir-opt %s -p unroll-short-loops,check-q1asm | filecheck %s
// RUN: not qir-opt %s -p check-q1asm 2>&1 | filecheck %s --check-prefix=DRY

builtin.module attributes {circuit.device = #circuit.device<"surface7">} {
  q1asm.program {
    q1asm.sequencer "drive0" bins 0 settings "{}" {
      q1asm.waveform "flat" [1.0, 1.0]
      q1asm.wait_sync <1000>
      q1asm.loop 1001 {
        q1asm.play <0, 0, 20>
      }
    }
  }
}

// CHECK:      q1asm.loop 500 {
// CHECK-NEXT:   q1asm.play <0, 0, 20>
// CHECK-NEXT:   q1asm.play <0, 0, 20>
// CHECK-NEXT: }
// CHECK-NEXT: q1asm.play <0, 0, 20>

// DRY: error: drive0: the instruction queue runs dry
