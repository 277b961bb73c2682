"""The names by which rows are chosen in drop-downs and found by formulas."""

import re
import unicodedata
from dataclasses import dataclass, field

from linktarget.engine.dataset import Dataset
from linktarget.engine.vocabulary import Layout

_MANUAL_NAMES = {
    "Bipole with metallic return": Layout.BIPOLE_METALLIC_RETURN.manual_name,
    "Bipole with no return": Layout.BIPOLE_NO_RETURN.manual_name,
}
FIRST_COPY = " [1]"
_COPY_NUMBER = re.compile(r" \[[0-9]+\]$")


def comparable(label: str) -> str:
    """Two labels that any spreadsheet might take for equal are equal in this form."""
    return unicodedata.normalize("NFKC", label).casefold()


def name_in(label: str) -> str:
    """The name that a label was made from."""
    return _COPY_NUMBER.sub("", label)


@dataclass
class Labels:
    """Gives out the labels of one table. A name that is taken gets a number: "Valve [2]"."""

    taken: set[str] = field(default_factory=set)

    def claim(self, name: str, *, numbered: bool = False) -> str:
        copy = 1
        label = name + FIRST_COPY if numbered or name != name_in(name) else name
        while comparable(label) in self.taken:
            copy += 1
            label = f"{name} [{copy}]"
        self.taken.add(comparable(label))
        return label


class DatasetLabels:
    """A dataset's labels depend on it alone, so that the reader can tell its rows from others."""

    def __init__(self, dataset: Dataset) -> None:
        self.for_equipment, self.for_arrangements = Labels(), Labels()
        self.entries = {
            key: self.for_equipment.claim(entry.name) for key, entry in dataset.equipment.items()
        }
        self.components = {
            key: [self.for_equipment.claim(part.name) for part in entry.components]
            for key, entry in dataset.equipment.items()
        }
        self.arrangements = {
            key: self.for_arrangements.claim(_MANUAL_NAMES.get(found.name, found.name))
            for key, found in dataset.all_arrangements.items()
        }
        # As version 1.1 and earlier wrote them.
        earlier = Labels()
        self.earlier_arrangements = {
            key: earlier.claim(found.name) for key, found in dataset.arrangements.items()
        }
