# Charge eight recorded flights to the life account of one disk, at its bore and at a rim slot.
# The method is in docs/usage.md. The flights and the coefficients are invented: not for design.
format: 1
analysis: usage
title: Life used by a turbine disk
assumptions: ["The flights are synthetic, and all coefficients are invented."]

serial: HPT-0001
accounts: usage-accounts.sqlite
flights: {files: flights/synthetic-*.csv, longest_dropout: 30 s}

signals:
  - name: hp_speed
    min: 0 rpm
    max: 17000 rpm
    rate: 800 rpm/s
    related:
      signal: lp_speed
      table:
        - {given: 0 rpm, expected: 0 rpm}
        - {given: 4000 rpm, expected: 9000 rpm}
        - {given: 12000 rpm, expected: 16000 rpm}
  - {name: lp_speed, min: 0 rpm, max: 13000 rpm, rate: 800 rpm/s}
  - {name: cooling_air, min: -60 degC, max: 700 degC, rate: 40 K/s}

metals:
  - {name: rim, follows: {cooling_air: 1}, time_constant: 40 s}
  - {name: hub, follows: {cooling_air: 1}, time_constant: 300 s}

material: materials/disk-alloy.yaml
areas:
  - name: bore
    temperature: hub
    stress:
      speeds: {signal: hp_speed, stress: 700 MPa, at: 15000 rpm}
      thermal: {hot: rim, cold: hub, stress: 0.5 MPa/K}
    reference: {min_stress: 0 MPa, max_stress: 800 MPa, temperature: 350 degC}
    initiation: {life: 9000, exponent: 6}
    exchange_rates: {initiation: 3, propagation: 6}
    used_cycles: 7200
  - name: rim slot
    temperature: rim
    stress:
      speeds: {signal: hp_speed, stress: 850 MPa, at: 15000 rpm}
      thermal: {hot: rim, cold: hub, stress: -0.4 MPa/K}
    reference: {min_stress: 0 MPa, max_stress: 850 MPa, temperature: 500 degC}
    initiation:
      life: 6000
      exponent: 6
      strength:
        table:
          - {temperature: -60 degC, value: 900 MPa}
          - {temperature: 700 degC, value: 720 MPa}
    propagation:
      from_fe:
        - {depth: 0 mm, k: 0 MPa*m^0.5, elastic_stress: 850 MPa, plastic_stress: 800 MPa}
        - {depth: 0.4 mm, k: 20 MPa*m^0.5, elastic_stress: 790 MPa, plastic_stress: 765 MPa}
        - {depth: 2 mm, k: 38 MPa*m^0.5, elastic_stress: 640 MPa, plastic_stress: 650 MPa}
        - {depth: 8 mm, k: 62 MPa*m^0.5, elastic_stress: 500 MPa, plastic_stress: 503 MPa}
        - {depth: 25 mm, k: 110 MPa*m^0.5, elastic_stress: 450 MPa, plastic_stress: 450 MPa}
    exchange_rates: {initiation: 3, propagation: 6}
    used_cycles: 5997
