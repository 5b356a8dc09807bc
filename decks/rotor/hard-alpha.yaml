# Hard alpha inclusions in the disk by FAA AC 33.70-3, with the circular's default curve of anomaly
# sizes and its target risk for one component.
format: 1
analysis: volume
title: Hard alpha in the example disk

material: titanium.yaml
cycles: 15000

component:
  fe:
    file: disk.frd
    geometry: solid
    units: {length: mm, stress: MPa, temperature: degC}
    sectors: 36
    axis: z
    symmetry_planes: [{normal: z}, {normal: y}]

flaws:
  exceedance: {default: hard_alpha, billet: 3, forging: 3, material_density: 4450 kg/m^3}

# The circular's rules for a crack near a surface.
fracture:
  surface_layer: 0.5 mm
  transition: same_shape
  surface_closure: false
  surface_toughness_factor: 1

sampling: {precision: 0.01, seed: 1}
