builtin.module attributes {circuit.qubits = #circuit.registers<message, near, far>, circuit.bits = #circuit.registers<c[3]>, circuit.device = #circuit.device<"surface17">, circuit.physical, circuit.timed, circuit.initial_layout = #circuit.layout<5, 6, 8>, circuit.final_layout = #circuit.layout<5, 8, 6>, circuit.statistics = #circuit.statistics<{"absorbed_swaps": 1, "swaps": 0, "moves": 0, "bridges": 0}>} {
  pulse.program shots 1 {
    pulse.drag @y90 amplitude 2.500000e-01 phase 1.5707963267948966 sigma_ns 5.000000e+00 beta 1.000000e-01
    pulse.drag @y60 amplitude 0.16666666666667213 phase 1.5707963267948966 sigma_ns 5.000000e+00 beta 1.000000e-01
    pulse.drag @y amplitude 5.000000e-01 phase 1.5707963267948966 sigma_ns 5.000000e+00 beta 1.000000e-01
    pulse.drag @x amplitude 5.000000e-01 phase 0.000000e+00 sigma_ns 5.000000e+00 beta 1.000000e-01
    pulse.flux @cz amplitude 4.000000e-01 sigma_ns 1.000000e+00
    pulse.flux @park amplitude 2.000000e-01 sigma_ns 1.000000e+00
    pulse.square @readout amplitude 1.000000e-01
    pulse.run 23 {
      pulse.cz @cz on flux 6 with 8 at 0 for 2
      pulse.park @park on flux 9 at 0 for 2
      pulse.play @y90 on drive 1 to [6] at 2 for 1
      pulse.play @y90 on drive 2 to [8] at 2 for 1
      pulse.cz @cz on flux 6 with 8 at 3 for 2
      pulse.park @park on flux 9 at 3 for 2
      pulse.play @y60 on drive 1 to [5] at 4 for 1
      pulse.cz @cz on flux 5 with 8 at 5 for 2
      pulse.park @park on flux 7 at 5 for 2
      pulse.play @y90 on drive 1 to [5] at 7 for 1
      pulse.play @y90 on drive 2 to [8] at 7 for 1
      pulse.acquire @readout on feedline 1 from [5, 8] into ["c[0]", "c[1]"] at 8 for 15
      pulse.play @y on drive 1 to [6] at 22 for 1
    }
    pulse.if <c[1] eq 1> {
      pulse.run 1 {
        pulse.play @x on drive 1 to [6] at 0 for 1
      }
    } else {
      pulse.run 1 {
      }
    }
    pulse.if <c[0] eq 1> {
      pulse.run 2 {
        pulse.play @y on drive 1 to [6] at 0 for 1
        pulse.play @x on drive 1 to [6] at 1 for 1
      }
    } else {
      pulse.run 2 {
      }
    }
    pulse.run 15 {
      pulse.acquire @readout on feedline 2 from [6] into ["c[2]"] at 0 for 15
    }
  }
}
