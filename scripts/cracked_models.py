"""Write tests/data/cracked/: stress intensity factors from cracked models solved with CalculiX.

    python scripts/cracked_models.py

It needs `ccx` on the path. It first solves a penny crack and an ellipse, and stops unless both are
within 1% of the exact solution. cases.json has K at each tip, K along the front against the
parametric angle from x towards y, and the uncracked stress. checks.json has the evidence for them.
"""

import argparse
import json
from pathlib import Path

from cracked import cases, checks
from cracked.front import Front, solve
from cracked.records import Record, write_cases
from cracked.uncracked import ligament_stress

FOLDER = Path(__file__).parents[1] / "tests" / "data" / "cracked"
REFINED = ("bore-a1.5-c1.5", "hole-corner-a2-c2", "decay-a2-c8", "skin-a2-c2.5")
PULLED = ("bore-a3-c6", "hole-corner-a2-c2")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--folder", type=Path, default=FOLDER, help="where to write the two files")
    folder = parser.parse_args().folder
    folder.mkdir(parents=True, exist_ok=True)
    evidence: Record = {}

    def note(name: str, result: object) -> None:
        print(name, json.dumps(result), flush=True)
        evidence[name] = result

    note("penny", [checks.exact(2, 2, refinement) for refinement in checks.REFINEMENTS])
    note("ellipse", [checks.exact(2, c) for c in (4, 8)])
    note("newman_raju", [checks.newman_raju(2, c) for c in (2, 4)])

    ligament = ligament_stress(cases.PLATE, cases.REMOTE)
    fronts: dict[str, Front] = {}
    holes = cases.hole_cases(ligament)
    holes += cases.small_hole_cases(ligament_stress(cases.SMALL_HOLE, cases.REMOTE))
    for case in [*cases.gradient_cases(), *cases.embedded_cases(), *holes]:
        fronts[case.name] = front = solve(case)
        print(case.name, f"{front.nodes} nodes", front.tips(), flush=True)
    write_cases(folder / "cases.json", list(fronts.values()))

    note("domain_dependence_percent", checks.domain_dependence(list(fronts.values())))
    note("remote_loading", [checks.remote_loading(fronts[name]) for name in PULLED])
    note("uncracked_convergence", checks.uncracked_convergence(ligament))
    note("convergence", [checks.convergence(fronts[name]) for name in REFINED])
    (folder / "checks.json").write_text(json.dumps(evidence, indent=1) + "\n")


if __name__ == "__main__":
    main()
