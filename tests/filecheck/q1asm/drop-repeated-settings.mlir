// RUN: qir-opt %s -p drop-repeated-settings | filecheck %s

builtin.module attributes {circuit.device = #circuit.device<"surface7">} {
  q1asm.program {
    q1asm.sequencer "drive0" bins 0 settings "{}" {
      q1asm.set_ph <5>
      q1asm.set_awg_gain <7, 7>
      q1asm.upd_param <20>
      q1asm.when "or" of 1 {
        q1asm.set_ph <5>
        q1asm.set_awg_gain <8, 8>
        q1asm.upd_param <24>
      }
      q1asm.set_ph <5>
      q1asm.set_awg_gain <8, 8>
      q1asm.loop 2 {
        q1asm.set_ph <5>
        q1asm.upd_param <28>
        q1asm.reset_ph
      }
    }
  }
}

// CHECK:      q1asm.when "or" of 1 {
// CHECK-NEXT:   q1asm.set_awg_gain <8, 8>
// CHECK-NEXT:   q1asm.upd_param <24>
// CHECK-NEXT: }
// The condition may not have held, and a loop's second pass starts from the end of its first.
// CHECK-NEXT: q1asm.set_awg_gain <8, 8>
// CHECK-NEXT: q1asm.loop 2 {
// CHECK-NEXT:   q1asm.set_ph <5>
