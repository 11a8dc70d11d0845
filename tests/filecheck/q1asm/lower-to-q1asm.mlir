// RUN: qir-opt %s -p lower-to-q1asm | qir-opt - | filecheck %s
// RUN: qir-opt %s -t qblox | filecheck %s --check-prefix=JSON

builtin.module attributes {
  circuit.bits = #circuit.registers<c[1]>, circuit.device = #circuit.device<"surface7">,
  circuit.expressions = #circuit.expressions<ns(t)>
} {
  pulse.program shots 5 {
    pulse.sweep "t" from 100.0 to 400.0 points 4
    pulse.drag @x amplitude 0.5 phase 0.0 sigma_ns 5.0 beta 0.1
    pulse.square @readout amplitude 0.25
    pulse.run 17 {
      pulse.shift 1.5707963267948966 on [0] at 1
      pulse.play @x on drive 0 to [0] at 1 for 1
      pulse.delay 1.0 times expression 0 on [0] at 2
      pulse.acquire @readout on feedline 0 from [0] into ["c[0]"] at 2 for 15
    }
  }
}

// CHECK:      q1asm.sequencer "drive0" bins 0
// CHECK:        q1asm.loop 5 {
// CHECK-NEXT:     q1asm.move <421527552, R2>
// CHECK-NEXT:     q1asm.loop 4 {
// CHECK-NEXT:       q1asm.asr <R2, 22, R3>
// CHECK-NEXT:       q1asm.nop
// CHECK-NEXT:       q1asm.reset_ph
// CHECK-NEXT:       q1asm.upd_param <20>
// CHECK-NEXT:       q1asm.set_ph <750000000>
// CHECK-NEXT:       q1asm.set_awg_gain <16384, 16384>
// CHECK-NEXT:       q1asm.play <0, 1, 20>
// CHECK-NEXT:       q1asm.wait_for <R3, 100, 401>
// CHECK-NEXT:       q1asm.wait <300>
// CHECK-NEXT:       q1asm.add <R2, 419430400, R2>
// CHECK:      q1asm.sequencer "readout0" bins 4
// CHECK:        q1asm.record "c[0]" bin 0 loops [5, 0, 4, 1]
// CHECK:            q1asm.set_awg_offs <8192, 0>
// CHECK-NEXT:       q1asm.acquire <0, R0, 296>

// JSON: "readout0": {"sequence": {"program": "{{.*}}\nwait R3\nset_awg_offs 8192,0\n{{.*}}"results": {"num_bins": 4
