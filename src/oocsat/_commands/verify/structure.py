"""Add a code's structure to its verdict, and say which earlier code is equivalent to it."""

from collections import defaultdict
from dataclasses import replace

from oocsat._commands.verify.report import Verification
from oocsat._domain.errors import InputError
from oocsat._domain.structure import Structure
from oocsat._formats.stored import Reading
from oocsat._sources.loading import only_set


class Structures:
    """It remembers one code of each kind that it has seen."""

    def __init__(self, is_catalogue: bool) -> None:
        self._is_catalogue = is_catalogue
        self._seen = defaultdict[tuple[int, ...], list[tuple[int, Structure]]](list)

    def added_to(self, report: Verification, reading: Reading, index: int) -> Verification:
        """In a catalogue, a code whose structure cannot be found keeps its verdict."""
        try:
            structure = Structure(only_set(reading).code)
        except InputError as error:
            if not self._is_catalogue:
                raise
            return replace(report, notes=[*report.notes, f"No structure is given: {error}."])
        return replace(
            report,
            multipliers=structure.generators,
            group_order=len(structure.group),
            base_codewords=[list(word) for word, _ in structure.orbits],
            orbit_lengths=[length for _, length in structure.orbits],
            leave=structure.leave(),
            equivalent_to=self._first_equivalent(structure, index) if self._is_catalogue else None,
        )

    def _first_equivalent(self, structure: Structure, index: int) -> int | None:
        alike = self._seen[structure.fingerprint]
        for earlier, other in alike:
            if structure.is_equivalent_to(other):
                return earlier
        alike.append((index, structure))
        return None
