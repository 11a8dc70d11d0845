// RUN: qir-opt %s --split-input-file --verify-diagnostics | filecheck %s

builtin.module attributes {circuit.bits = #circuit.registers<c[2]>, circuit.device = #circuit.device<"surface17">} {
  pulse.program shots 1 {
    pulse.square @a amplitude 0.1
    pulse.square @b amplitude 0.2
    pulse.run 20 {
      pulse.play @a on drive 1 to [0] at 0 for 1
      pulse.play @b on drive 1 to [4] at 0 for 1
      // CHECK: error: cycle 0: drive 1 is busy with @a
    }
  }
}

// -----

builtin.module attributes {circuit.bits = #circuit.registers<c[2]>, circuit.device = #circuit.device<"surface17">} {
  pulse.program shots 1 {
    pulse.square @a amplitude 0.1
    pulse.square @b amplitude 0.2
    pulse.run 20 {
      pulse.play @a on drive 0 to [0] at 0 for 1
      // CHECK: error: drive 0 does not reach qubit 0
    }
  }
}

// -----

builtin.module attributes {circuit.bits = #circuit.registers<c[2]>, circuit.device = #circuit.device<"surface17">} {
  pulse.program shots 1 {
    pulse.square @a amplitude 0.1
    pulse.square @b amplitude 0.2
    pulse.run 20 {
      pulse.acquire @a on feedline 2 from [0] into ["c[0]"] at 0 for 15
      pulse.acquire @a on feedline 2 from [2] into ["c[1]"] at 1 for 15
      // CHECK: error: cycle 1: feedline 2 is busy with @a, which starts at cycle 0
    }
  }
}

// -----

builtin.module attributes {circuit.bits = #circuit.registers<c[2]>, circuit.device = #circuit.device<"surface17">} {
  pulse.program shots 1 {
    pulse.square @a amplitude 0.1
    pulse.square @b amplitude 0.2
    pulse.run 20 {
      pulse.cz @a on flux 5 with 7 at 0 for 2
      pulse.park @b on flux 8 at 0 for 1
      // CHECK: error: cycle 0: flux 8 must park its qubit for the whole of this CZ
    }
  }
}

// -----

builtin.module attributes {circuit.bits = #circuit.registers<c[2]>, circuit.device = #circuit.device<"surface17">} {
  pulse.program shots 1 {
    pulse.square @a amplitude 0.1
    pulse.square @b amplitude 0.2
    pulse.run 20 {
      pulse.cz @a on flux 5 with 7 at 0 for 2
      pulse.park @b on flux 8 at 0 for 2
      pulse.play @a on drive 2 to [8] at 1 for 1
      // CHECK: error: cycle 1: qubit 8 is busy with @b
    }
  }
}

// -----

builtin.module attributes {circuit.bits = #circuit.registers<c[2]>, circuit.device = #circuit.device<"surface17">} {
  pulse.program shots 1 {
    pulse.square @a amplitude 0.1
    pulse.square @b amplitude 0.2
    pulse.run 20 {
      pulse.cz @a on flux 7 with 5 at 0 for 2
      // CHECK: error: a CZ on this edge lowers qubit 5
    }
  }
}

// -----

builtin.module attributes {circuit.bits = #circuit.registers<c[2]>, circuit.device = #circuit.device<"surface17">} {
  pulse.program shots 1 {
    pulse.square @a amplitude 0.1
    pulse.square @b amplitude 0.2
    pulse.run 20 {
      pulse.cz @a on flux 5 with 7 at 0 for 2
      pulse.park @b on flux 8 at 0 for 2
      pulse.cz @a on flux 13 with 16 at 0 for 2
      // CHECK: error: cycle 0: of this CZ and the one on (5, 7), one detunes
    }
  }
}

// -----

builtin.module attributes {circuit.bits = #circuit.registers<c[2]>, circuit.device = #circuit.device<"surface17">} {
  pulse.program shots 1 {
    pulse.square @a amplitude 0.1
    pulse.square @b amplitude 0.2
    pulse.run 20 {
      pulse.reset @a on flux 0 at 0 for 31
      // CHECK: error: a pulse from cycle 0 for 31 must last a cycle or more, within its run of 20
    }
  }
}

// -----

builtin.module attributes {circuit.bits = #circuit.registers<c[2]>, circuit.device = #circuit.device<"surface17">} {
  pulse.program shots 1 {
    pulse.square @a amplitude 0.1
    pulse.square @b amplitude 0.2
    pulse.run 20 {
      pulse.park @c on flux 0 at 0 for 1
      // CHECK: error: there is no waveform @c
    }
  }
}
