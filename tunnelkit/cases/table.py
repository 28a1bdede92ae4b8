"""From a case file to its table of results."""

from collections.abc import Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO

import numpy as np

from tunnelkit.cases.meaning import account, leftovers, rules
from tunnelkit.cases.meaning.groups import Group, groups
from tunnelkit.cases.meaning.headers import key
from tunnelkit.cases.meaning.inputs import Inputs
from tunnelkit.cases.meaning.matching import Matching
from tunnelkit.cases.meaning.source import read_sheet
from tunnelkit.cases.meaning.supports import KINDS
from tunnelkit.cases.reading.numbers import MARKS
from tunnelkit.cases.report import Report
from tunnelkit.cases.results import Results, solve_groups
from tunnelkit.cases.verdict.judgement import Limits
from tunnelkit.cases.verdict.notices import Raised
from tunnelkit.cases.writing.delimited import as_text, write_delimited
from tunnelkit.cases.writing.files import check_output, replacing
from tunnelkit.cases.writing.outputs import DERIVED, MAIN_RESULTS, RESULTS, VERDICT_RESULTS
from tunnelkit.mechanics.arrays.checks import unknown_choice
from tunnelkit.mechanics.caveats import warn
from tunnelkit.solver import METHODS

if TYPE_CHECKING:
    import pandas as pd


@dataclass
class Solved:
    """A case file with its results."""

    inputs: Inputs
    groups: list[Group]
    results: Results
    doubts: list[Raised]  # the warnings about the inputs

    @property
    def warned(self) -> list[str]:
        """Empty if no case that was solved has a warning."""
        warned = self.results.columns["warning"] != ""
        warned[self.results.unsolved] = False
        rows = self.inputs.sheet.rows[warned].tolist()
        return [f"see the warning column for {self.inputs.report.listed(rows)}"] if rows else []

    @property
    def failures(self) -> list[str]:
        """Empty if the method solved every case."""
        rows = self.inputs.sheet.rows[self.results.unsolved].tolist()
        left = "left without results; the warning column says why"
        listed = self.inputs.report.listed(rows)
        return [f"{len(rows)} of {self.inputs.size} cases {left}: {listed}"] if rows else []

    def _own_columns(self) -> dict[int, str]:
        """The header of each column that is written back, by position.

        A result table's results are replaced. In any other file, a result's name is the user's own.
        """
        sheet = self.inputs.sheet
        present = set(map(key, sheet.headers))
        rerun = {key(name) for name in (*MAIN_RESULTS, "warning")} <= present
        ours, written = set(map(key, RESULTS)), set(map(key, self.results.columns))
        if not (verdicts := set(map(key, VERDICT_RESULTS))) <= present:  # as in 0.2's tables
            ours -= verdicts | {key("overall_factor")}
        used = {column.position for column in self.inputs.columns.values()}
        own: dict[int, str] = {}
        for position, header in enumerate(sheet.headers):
            if (rerun and key(header) in ours) or key(header) in written & {key("stored_check")}:
                continue
            if key(header) in ours | written:
                own[position] = f"input_{header}"
            elif position in self.inputs.matching.replaced:
                own |= {} if position in sheet.added else {position: f"input_{header}"}
            elif position in used or position not in sheet.added:
                own[position] = header
        return own

    def _table(self) -> tuple[list[str], list[Any]]:
        own, results = self._own_columns(), self.results.columns
        columns = [self.inputs.sheet.columns[position] for position in own]
        return [*own.values(), *results], [*columns, *results.values()]

    def print(self, file: TextIO) -> None:
        write_delimited(file, *self._table(), ",")

    def save(self, output: Path) -> None:
        (headers, columns), kind = self._table(), output.suffix.lower()
        inputs = {self.inputs.columns[name].position for name in self.inputs.direct}
        numeric = [position in inputs for position in self._own_columns()]
        numeric += [values.dtype != object for values in self.results.columns.values()]
        with replacing(output.resolve()) as draft:
            if kind == ".xlsx":
                from tunnelkit.cases.writing.excel import write_workbook

                texts = [as_text(column) for column in columns]
                typed, reading = self.inputs.sheet.typed, self.inputs.report.entries
                write_workbook(draft, headers, texts, numeric, typed, reading)
                return
            # Excel takes a file for UTF-8 only if it is marked; ASCII needs no mark.
            words = [cells for cells, numbers in zip(columns, numeric, strict=True) if not numbers]
            words += [
                self.inputs.cells(name) for name, own in self.inputs.cell_units.items() if own
            ]
            plain = all(all(map(str.isascii, c)) for c in (headers, *map(np.ndarray.tolist, words)))
            with open(draft, "w", encoding="utf-8", newline="") as file:
                file.write("" if plain else "\ufeff")
                write_delimited(file, headers, columns, "\t" if kind == ".tsv" else ",")

    def frame(self) -> "pd.DataFrame":
        import pandas as pd

        own, sheet = self._own_columns(), self.inputs.sheet
        numbers = {
            column.position: self.inputs.direct[name] / column.factor
            for name, column in self.inputs.columns.items()
            if name in self.inputs.direct
        }
        columns = [
            numbers[i] if i in numbers else [getattr(c, "value", c) for c in sheet.columns[i]]
            for i in own
        ]
        frame = pd.DataFrame(dict(enumerate([*columns, *self.results.columns.values()])))
        frame = frame.set_axis([*own.values(), *self.results.columns], axis="columns")
        frame.attrs["reading"] = self.inputs.report.reading
        return frame


def read_cases(
    path: Path,
    method: str = "default",
    output: Path | None = None,
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    columns: Mapping[str, str] | None = None,
    values: Mapping[str, Any] | None = None,
    large_strain: bool = False,
) -> Inputs:
    """The inputs of a file that can be solved by `method` and written to `output`."""
    if method not in (methods := (*METHODS, "advance")):
        raise unknown_choice("method", method, methods)
    if decimal is not None and decimal not in MARKS:
        raise unknown_choice("decimal", decimal, MARKS)
    if output is not None:
        check_output(output, path)
    report = Report(str(path))
    table = read_sheet(path, sheet, encoding, report)
    if output is not None and output.suffix.lower() == ".xlsx":
        from tunnelkit.cases.writing.excel import check_fits

        check_fits(table.headers, table.columns, more=len(RESULTS))
    values = {**(values or {}), **({"large_strain": "yes"} if large_strain else {})}
    settings = ["round_length" if method == "advance" else "profile", *Limits._fields]
    matching = Matching(table, columns or {}, values, report)
    leftovers.settle(matching)
    if any(name.startswith(KINDS["shotcrete"].word) for name in matching.columns):
        settings.append("round_length")  # for the verdict's warning
    inputs = Inputs(matching, decimal, settings)
    rules.check(inputs)
    report.raise_faults()
    account.tell(inputs)
    return inputs


def solve_inputs(inputs: Inputs, method: str, judged: bool = False) -> Solved:
    """A file with a support, a limit or a stored check is `judged` without being asked."""
    kinds = groups(inputs)
    judged |= any(group.supports for group in kinds)
    judged |= not inputs.columns.keys().isdisjoint(("stored_check", *Limits._fields))
    doubts = list(account.doubts(inputs))
    results = solve_groups(kinds, inputs.size, method, doubts, judged)
    worked_out = {step.rule.name for step in inputs.steps if step.used.any()}
    derived = {
        column: np.where(inputs.given(name), np.nan, inputs[name])
        for name, column in DERIVED.items()
        if name in worked_out
    }
    return Solved(inputs, kinds, results._replace(columns=derived | results.columns), doubts)


def solve_cases(
    path: str | PathLike[str],
    output: str | PathLike[str] | None = None,
    *,
    method: str = "default",
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    columns: Mapping[str, str] | None = None,
    values: Mapping[str, float | str] | None = None,
    large_strain: bool = False,
) -> "pd.DataFrame":
    """The cases of a spreadsheet or a CSV file with their results, as `tunnelkit solve` gives them.

    output: a .csv, .tsv or .xlsx file to write the table to as well.
    method: as in `solve`, or "advance". A case that it cannot do has NaN results, and says why
        under `warning`.
    sheet, encoding, decimal ("point" or "comma"): for a file that does not make them plain.
    columns: what a header means, as --column says it: {"Kohesie": "cohesion kPa", "k": "ignore"}.
    values: an input for all rows, as --set gives it: {"poisson": 0.3, "unit_weight": "25 kN/m3"}.
    large_strain: whether to solve every row in large strain.

    Inputs keep the units of their headers; results are in MPa and m. `attrs["reading"]` says how
    the file was read. One ValueError lists every bad cell, and one `ModelWarning` tells of doubts.
    """
    target = None if output is None else Path(output)
    inputs = read_cases(
        Path(path),
        method,
        target,
        sheet=sheet,
        encoding=encoding,
        decimal=decimal,
        columns=columns,
        values=values,
        large_strain=large_strain,
    )
    solved = solve_inputs(inputs, method)
    if target is not None:
        solved.save(target)
    if notes := inputs.report.notes + solved.warned + solved.failures:
        warn("; ".join(notes))
    return solved.frame()


def case_inputs(path: str | PathLike[str], **options: Any) -> "pd.DataFrame":
    """A case file's numeric inputs, given and derived, by their own names and in MPa and metres.

    It has a row for each of `solve_cases`, and takes that function's options for reading.
    """
    import pandas as pd

    return pd.DataFrame(read_cases(Path(path), **options).values).dropna(axis=1, how="all")
