# A 50 Hz ring, and a 60 Hz copy at 5/6 of its size, which has the same stress (Amann 2017). The
# copy has 0.579 of the volume and 0.694 of the surface, and the ratio of the two probabilities of
# fracture lies between those.
# The steel and the flaws are invented: not for design.
format: 1
analysis: volume
title: A ring scaled from 50 Hz to 60 Hz
assumptions: [The flaws are invented.]

component:
  ring:
    inner_radius: 150 mm
    outer_radius: 1020 mm
    thickness: 300 mm
    density: 7820 kg/m^3
    poisson_ratio: 0.3
    speed: 50 Hz
    temperature: 70 degC

material: materials/rotor-steel.yaml

flaws:
  density: 0.1 /m^3
  diameter: {distribution: lognormal, median: 1.5 mm, sigma: 0.5}
  aspect_ratio: {distribution: uniform, low: 0.2, high: 0.5}

cycles: 10000
sampling: {samples: 3e5}

study:
  variations:
    - name: 60 Hz
      set:
        component.ring.inner_radius: 125 mm
        component.ring.outer_radius: 850 mm
        component.ring.thickness: 250 mm
        component.ring.speed: 60 Hz
