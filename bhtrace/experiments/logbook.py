"""What has been recorded in all the experiments. It is immutable, and is kept from one scene or lesson to the next."""

import math
from dataclasses import dataclass, replace

from bhtrace.errors import InputError
from bhtrace.experiments.table import Measurement
from bhtrace.languages import tr
from bhtrace.limits import MAX_MEASUREMENTS


@dataclass(frozen=True)
class Logbook:
    rows: tuple[Measurement, ...] = ()  # oldest first
    cleared: tuple[Measurement, ...] = ()  # what Undo brings back
    saved: frozenset[Measurement] = frozenset()  # those that have been saved or copied

    @property
    def unsaved(self) -> list[str]:
        """The experiments whose tables would be lost."""
        return list(dict.fromkeys(row.experiment for row in self.rows if row not in self.saved))

    def of(self, experiment: str) -> tuple[Measurement, ...]:
        return tuple(row for row in self.rows if row.experiment == experiment)

    def added(self, new: Measurement) -> "Logbook":
        rows = self.of(new.experiment)
        if any(row[2:] == new[2:] and math.isclose(row.value, new.value) for row in rows):
            raise InputError(tr("That is in the table already. Choose another value, and record that"))
        if len(rows) >= MAX_MEASUREMENTS:
            raise InputError(
                tr("The table is full, with {count} rows. Save it, and then clear it", count=MAX_MEASUREMENTS)
            )
        return replace(self, rows=(*self.rows, new))

    def undone(self, experiment: str) -> "Logbook":
        """Without that experiment's last row, or with its table as it was before it was cleared."""
        if rows := self.of(experiment):
            return replace(self, rows=tuple(row for row in self.rows if row is not rows[-1]))
        if not (back := tuple(row for row in self.cleared if row.experiment == experiment)):
            raise InputError(tr("There is nothing to undo"))
        return replace(self, rows=self.rows + back, cleared=tuple(row for row in self.cleared if row not in back))

    def without(self, experiment: str) -> "Logbook":
        if not (rows := self.of(experiment)):
            return self
        kept, cleared = (
            tuple(row for row in part if row.experiment != experiment) for part in (self.rows, self.cleared)
        )
        return replace(self, rows=kept, cleared=cleared + rows)

    def with_saved(self, experiment: str) -> "Logbook":
        return replace(self, saved=self.saved | set(self.of(experiment)))
