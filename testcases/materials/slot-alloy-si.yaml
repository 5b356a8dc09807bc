# The alloy of the test case of FAA AC 33.70-5 in SI units, from its Tables A-4 and A-6. The
# circular gives no unit for the growth rate. Its two sets of the coefficient B agree if the rate is
# in inches per cycle in Table A-3, and in metres per cycle in Table A-4.
name: Nickel alloy of the AC 33.70-5 test case (not for design)
toughness: {value: 73.6 MPa*m^0.5}
growth:
  law: sigmoidal
  table: slot-alloy-si-growth.csv
  units: {rate: m}
ramberg_osgood: slot-alloy-si-hardening.csv
