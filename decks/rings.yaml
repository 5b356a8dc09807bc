# Six rotating rings, after Amann (2017). For each, the result gives the life of an assumed crack,
# and the probability of fracture by the end of that life. Amann's steel and flaws are confidential,
# so those below are assumed, and the probabilities differ from the published ones.
format: 1
analysis: volume
title: Six rotating rings
assumptions: [The flaws are invented.]

component:
  ring:
    inner_radius: 0.15 m
    outer_radius: 1 m
    thickness: 0.15 m
    density: 7820 kg/m^3
    poisson_ratio: 0.3
    speed: 50 Hz
    temperature: 70 degC

material: materials/rotor-steel.yaml

flaws:
  ultrasonic:
    density: 0.1 /m^3
    ksr: {distribution: lognormal, median: 1.5 mm, sigma: 0.4}
    conversion: {distribution: gamma, shape: 3.74, scale: 0.38}
    database_pod: {threshold: 1.5 mm}
    pod_floor: 0.1
    acceptance: {pod: 1, limit: 2 mm}
  aspect_ratio: {distribution: uniform, low: 0.2, high: 0.5}

fracture: {transition: increased_area}
deterministic:
  # The crack is twice as large across as the acceptance limit of the ultrasonic scan.
  crack: {type: surface, diameter: 4 mm, aspect_ratio: 0.4}
cycles: 10000
sampling: {samples: 2e5}

study:
  variations:
    - {name: 2 (thick), set: {component.ring.thickness: 0.9 m}}
    - {name: 3 (bore 0.3 m), set: {component.ring.inner_radius: 0.3 m}}
    - name: 4 (bore 0.3 m, thick)
      set: {component.ring.inner_radius: 0.3 m, component.ring.thickness: 0.9 m}
    - {name: 5 (bore 0.5 m), set: {component.ring.inner_radius: 0.5 m}}
    - name: 6 (bore 0.5 m, thick)
      set: {component.ring.inner_radius: 0.5 m, component.ring.thickness: 0.9 m}
