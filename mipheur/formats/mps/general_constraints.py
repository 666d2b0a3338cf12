"""The GENCONS section: a line with a function and a name, then the result and the operands on a line each."""

from collections.abc import Mapping

from mipheur.formats.general_constraints import FUNCTIONS, StatedFunction, split_constants
from mipheur.formats.mps.records import MpsRecords, decode_names
from mipheur.formats.text import Text, quote
from mipheur.formats.unsupported import Unsupported


class GeneralSection:
    def __init__(self, text: Text, columns: Mapping[bytes, int]) -> None:
        self._text = text
        self._columns = columns
        self._constraints: list[tuple[list[bytes], int, list[bytes]]] = []  # header, line and members

    def read(self, records: MpsRecords) -> None:
        for record, line in enumerate(records.line.tolist()):
            word, *rest = fields = records.fields(record)
            if word.upper() in FUNCTIONS and (rest or word not in self._columns):
                self._constraints.append((fields, line, []))
            elif rest and word not in self._columns:
                raise Unsupported.GENERAL_CONSTRAINTS.error(self._text, line, decode_names([word])[0])
            elif rest or not self._constraints:
                cause = "expected a function such as MAX with its name, and then one column on each line"
                raise self._text.error(line, cause)
            else:
                self._constraints[-1][2].append(word)

    def functions(self) -> list[StatedFunction]:
        stated = []
        for (word, *title), line, members in self._constraints:
            function, name = word.upper(), "_".join(decode_names(title))
            names, constants = split_constants(self._text, line, function, members, self._columns)
            for column in names:
                if column not in self._columns:
                    cause = f"column {quote(column)} of this {function.decode()} is not declared in COLUMNS"
                    raise self._text.error(line, cause)
            stated.append(StatedFunction(function, name, line, [self._columns[n] for n in names], constants))
        return stated
