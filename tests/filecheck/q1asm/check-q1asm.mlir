// RUN: qir-opt %s -p check-q1asm --split-input-file --verify-diagnostics | filecheck %s

builtin.module attributes {circuit.device = #circuit.device<"surface7">} {
  q1asm.program {
    q1asm.sequencer "drive0" bins 0 settings "{}" {
      q1asm.set_awg_gain <40000, 0>
    }
  }
}
// CHECK: error: the level of `set_awg_gain` is 40000; it must be from -32768 to 32767

// -----

builtin.module attributes {circuit.device = #circuit.device<"surface7">} {
  q1asm.program {
    q1asm.sequencer "drive0" bins 0 settings "{}" {
      q1asm.wait <3>
    }
  }
}
// CHECK: error: drive0: two instructions are 3 ns apart, and the time grid

// -----

builtin.module attributes {circuit.device = #circuit.device<"surface7">} {
  q1asm.program {
    q1asm.sequencer "drive0" bins 0 settings "{}" {
      q1asm.play <0, 0, 20>
    }
  }
}
// CHECK: error: drive0: there are only 0 waveforms to play

// -----

builtin.module attributes {circuit.device = #circuit.device<"surface7">} {
  q1asm.program {
    q1asm.sequencer "drive0" bins 0 settings "{}" {
      q1asm.move <1, R2>
      q1asm.set_ph <R2>
    }
  }
}
// CHECK: error: drive0: R2 is read right after it is written
