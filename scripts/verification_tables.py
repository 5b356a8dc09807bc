"""Run the comparisons of docs/verification.md and docs/calibration.md, and write their tables.

    python scripts/verification_tables.py            all tables, the stored ones from their files
    python scripts/verification_tables.py --all      all tables, each from a fresh run
    python scripts/verification_tables.py NAME...    only these, each from a fresh run

A table is stored if it is slow, or needs CalculiX or outside data. The exit status is 1 if a table
could not be computed, or if a row fails.
"""

import argparse
import time

from verification.catalogue import ENTRIES, Entry
from verification.pages import write_block
from verification.running import UnavailableError
from verification.table import UNEXPECTED


def write(entry: Entry, repeat_stored: bool) -> bool:
    """Write one table into its page, and return whether all its rows are as expected."""
    start = time.process_time()
    try:
        if entry.stored_because and repeat_stored:
            entry.run_and_store()
        text = entry.text()
    except UnavailableError as error:
        print(f"{entry.name}: not written, since {error}")
        return False
    write_block(entry.page, entry.name, text)
    print(f"{entry.name}: written in {time.process_time() - start:.1f} CPU-seconds", flush=True)
    failed = [line for line in text.splitlines() if UNEXPECTED in line]
    for line in failed:
        print(line)
    return not failed


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    entries = {entry.name: entry for entry in ENTRIES}
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(entries))
    parser.add_argument("--all", action="store_true", help="repeat the stored runs too")
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.names if name not in entries]:
        parser.error(f"there is no table '{unknown[0]}'; choose from {', '.join(entries)}")
    repeat_stored = arguments.all or bool(arguments.names)
    outcomes = [write(entries[name], repeat_stored) for name in arguments.names or entries]
    return 0 if all(outcomes) else 1


if __name__ == "__main__":
    raise SystemExit(main())
