"""Charge each new flight to a part's account."""

from probfm.analyses.cracks import options
from probfm.analyses.interface import Analysis
from probfm.analyses.usage.adoption import take_record
from probfm.analyses.usage.area import critical_area
from probfm.analyses.usage.booking import Bookkeeper
from probfm.analyses.usage.charging import Charger
from probfm.analyses.usage.findings import Findings
from probfm.analyses.usage.flights import Reader
from probfm.analyses.usage.format_1 import EarlierFlights
from probfm.analyses.usage.signals import signals_of
from probfm.analyses.usage.statement import statement
from probfm.compute.stopping import Run
from probfm.errors import InputError
from probfm.io.account_file import transaction
from probfm.io.accounts import BOOKED, Account, Opening, serial_of
from probfm.io.deck.reader import Source
from probfm.io.deck.recording import matching
from probfm.io.deck.usage import UsageDeck
from probfm.io.result import Notes, Result


class UsageAnalysis(Analysis):
    has_target = True

    def __init__(self, deck: UsageDeck, source: Source) -> None:
        self.deck = deck
        self.source = source
        self.notes = Notes()
        self.files = [path for pattern in deck.flights.files for path in matching(pattern)]
        self.inputs = [*self.files, *([deck.accounts] if deck.accounts else [])]
        self.signals = signals_of(deck)
        self.areas = [critical_area(deck, i, source, self.notes) for i in range(len(deck.areas))]
        options.note_fracture_model(deck.fracture, self.notes)
        # An area's table gives K outright, so only the failure criterion is left to choose.
        criterion = ("model", "overspeed", "lr", "tensile_state")
        others = [key for key in type(deck.fracture).model_fields if key not in criterion]
        options.note_unused(deck.fracture, self.notes, *others)
        for area in (a for a in self.areas if a.released_life < a.section.initiation.life):
            self.notes.warnings.append(
                f"At {area.section.name} two thirds of the life to dysfunction is less than the "
                "life to first crack, and is the limit."
            )
        if not deck.accounts:
            self.notes.warnings.append(
                "The life used is not kept for the next run. Name a file for it in 'accounts'."
            )
        self.notes.assumptions.append(
            "A flight runs from rest to rest, and all of its record is flying time."
        )
        self.understood = {
            "serial": serial_of(deck.serial),
            "material": deck.material and deck.material.name,
            "flight_files": len(self.files),
        }

    def check(self) -> None:
        """Book the flights on trial, to find their warnings, and leave the account unchanged."""
        self.notes.warnings[:] = self._update(keep=False).notes.warnings

    def result(self, run: Run) -> Result:
        return self._update(keep=True)

    def _update(self, keep: bool) -> Result:
        notes = self.notes.copy()
        findings = Findings()
        reader = Reader(self.deck, self.source, self.signals)
        with transaction(self.deck.accounts, keep) as database:
            account = Account(database, self.understood["serial"])
            self._open(account, notes)
            charger = Charger(self.deck, self.signals, self.areas, account, notes)
            keeper = Bookkeeper(account, charger, findings)
            earlier = EarlierFlights(account, len(self.signals))
            for path in self.files:
                keeper.recogniser.next_log()
                for record in reader.records(path, findings):
                    take_record(record, earlier, keeper)
            replaced = keeper.close()
            notes.warnings.extend(findings.warnings())
            result = statement(account, self.areas, notes)
        result.summary.update(
            self.understood,
            new_flights=keeper.new,
            known_flights=keeper.known,
            replaced_flights=replaced,
            findings=findings.listed(),
        )
        return result

    def _open(self, account: Account, notes: Notes) -> None:
        """Open the part's account, or check that it belongs to the areas of this deck."""
        names = [area.section.name for area in self.areas]
        opened = account.areas()
        if opened and {*names} != {*opened}:
            raise InputError(
                f"{self.deck.accounts}: the account of {account.serial} has the areas "
                f"{', '.join(opened)}; name the same in the deck, or open another account"
            )
        for name, area in zip(names, self.areas, strict=True):
            now = Opening(area.checksum, area.section.used_cycles, area.section.initiation.life)
            if not opened:
                account.open_area(name, now)
                continue
            account.set_life(name, area.section.initiation.life)
            if (opened[name].model, opened[name].cycles) != (now.model, now.cycles):
                notes.warnings.append(
                    f"The account was opened with other input for {name}. Its opening balance and "
                    "the flights in it stand as they were charged."
                )
        # Format 1 lacks the life, so a withdrawal since then could not choose the regimes anew.
        if any(opening.life is None for opening in opened.values()):
            for entry in list(account.entries("state != ?", BOOKED, order="number LIMIT 1")):
                account.rebalance(since=entry.number)
