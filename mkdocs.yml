site_name: probfm
site_description: Probabilistic fracture mechanics for turbine rotors
strict: true
use_directory_urls: false
hooks: [scripts/site_hooks.py]
plugins: [search]
markdown_extensions: [tables, toc, pymdownx.superfences]
extra_css: [site.css]

theme:
  name: readthedocs
  highlightjs: false   # it would be fetched from the network

validation:
  omitted_files: warn
  anchors: warn
  unrecognized_links: warn

nav:
  - index.md
  - Using probfm:
      - Tutorial: tutorial.md
      - commands.md
      - decks.md
      - fe-formats.md
      - fe-models.md
      - reports.md
  - How the risk is found:
      - fracture.md
      - materials.md
      - flaws.md
      - sampling.md
      - inspections.md
      - decisions.md
  - Certification:
      - certification.md
      - features.md
  - Fleets and test data:
      - fleet.md
      - usage.md
      - fitting.md
  - Evidence:
      - verification.md
      - calibration.md
      - performance.md
  - Reference:
      - deck-reference.md
      - results.md
      - glossary.md
      - sources.md
      - upgrading.md
      - architecture.md
