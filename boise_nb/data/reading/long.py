"""Long tables: a row for each measurement."""

import numpy as np
import pandas as pd

from boise_nb.data.reading import names
from boise_nb.data.reading.cells import INACTIVE, RELATIONS, TEXT, cleaned
from boise_nb.data.reading.entries import BLANK
from boise_nb.data.reading.grid import Grid
from boise_nb.data.reading.header import value_columns
from boise_nb.data.reading.limits import check_cells
from boise_nb.data.reading.options import Matrix, Options
from boise_nb.data.reading.report import Report
from boise_nb.data.reading.table import Table, fullest_row, heading_row, named_header
from boise_nb.errors import InputError

_MOST_COLUMNS = 200


def is_long(grid: Grid, options: Options) -> bool:
    """Whether the options or the headings say that each row is one measurement."""
    if options.value is not None or None not in (options.target, options.compound):
        return True
    if grid.shape[1] > _MOST_COLUMNS:
        return False
    header = named_header(grid, options.header, [options.target, options.compound])
    headings = heading_row(grid, fullest_row(grid) if header is None else header)
    targets = [c for c, text in enumerate(headings) if names.TARGET(text)]
    compounds = [c for c, text in enumerate(headings) if names.COMPOUND(text)]
    if not (targets and compounds):
        return False
    # A list of compounds may also give each one's nominal target; then no compound repeats.
    (labels,) = grid.columns(compounds[:1]).values()
    labels, unnamed = labels[labels != ""], options.target is options.compound is None
    return len(set(labels)) < 0.8 * len(labels) or (unnamed and sum(map(bool, headings)) <= 4)


def records_table(grid: Grid, options: Options, report: Report) -> Table:
    """The table of a list of records, without repeated headers."""
    header = named_header(grid, options.header, [options.target, options.compound, options.value])
    header = fullest_row(grid) if header is None else header
    table = Table.below(grid, header, report)
    table.drop_repeated_headers(header)
    if len(table.rows) == 0:
        raise InputError(f"There are no data below the header in row {header + 1}.")
    return table


def one_column(table: Table, given: object, option: str, guesses: list[int]) -> int:
    """The column that an option names, or the only one that it could be."""
    if given is not None:
        return table.column(given, option)
    if len(guesses) != 1:
        raise InputError(
            f"Say which column holds the {option}: pass {option}= one of "
            f"{table.offer(guesses or None)}."
        )
    return guesses[0]


def measurements(
    table: Table, keys: dict[str, int], value: int, options: Options
) -> tuple[dict[str, np.ndarray], np.ndarray | None]:
    """Keep the rows that are measurements. Returns their labels and any column of relations."""
    if len({*keys.values(), value}) <= len(keys):
        raise InputError(f"{', '.join(keys)} and value must be different columns.")
    table.drop_notes([value])
    table.refuse_stray_fields()
    table.keep_where(options.where)
    kinds = table.grid.kinds[table.rows]
    nameless = (kinds[:, list(keys.values())] == 0).all(axis=1) & (kinds[:, value] < INACTIVE)
    table.drop(nameless, "rows that name nothing")
    if options.ignore:
        ignored = {cleaned(name) for name in options.ignore}
        rows = zip(*table.texts(keys.values()).values(), strict=True)
        table.drop(np.array([not ignored.isdisjoint(map(cleaned, r)) for r in rows], bool), "rows")
    if len(table.rows) == 0:
        raise InputError("No row holds a measurement.")
    kinds = table.grid.kinds[table.rows]
    worded = {*np.flatnonzero((kinds == TEXT).any(axis=0))[:_MOST_COLUMNS].tolist()} - {value}
    texts = table.texts(worded | {*keys.values()})
    others = {column: texts[column] for column in sorted(worded - {*keys.values()})}
    table.refuse_mixtures(others)
    labels = {kind: table.labels(column, texts[column], kind) for kind, column in keys.items()}
    return labels, _relations(table, others, value)


def _relations(table: Table, texts: dict[int, np.ndarray], value: int) -> np.ndarray | None:
    found = {}
    for column, text in texts.items():
        which, distinct = pd.factorize(text)
        marks = [cleaned(mark).strip("'\"") for mark in distinct[:20]]
        known = [mark in RELATIONS or mark in ("none", "na") for mark in marks]
        if all(known) and len(distinct) == len(marks):
            found[column] = np.array([RELATIONS.get(mark, 0) for mark in marks], np.int8)[which]
        elif names.RELATION(table.headings[column]) and not all(known):
            odd = known.index(False)
            place = table.place(table.rows[(which == odd).argmax()], column)
            raise InputError(f"{place} is {distinct[odd]!r}. A relation is =, <, >, <= or >=.")
    if not found:
        return None
    column = min(found, key=lambda column: abs(column - value + 0.5))
    table.report.add(f"Relations from column {table.headings[column]!r}.")
    return found[column]


def repeats_hint(table: Table, group: np.ndarray, used: list[int]) -> str:
    """Name the columns that may tell repeats apart, such as a dose."""
    columns = [c for c, text in enumerate(table.headings) if text and c not in used]
    frame = pd.DataFrame(table.texts(columns[:60])).head(100_000)
    varying = frame.groupby(group[: len(frame)]).nunique().max() > 1
    few = frame.nunique() <= 30
    if not (telling := list(frame.columns[varying & few])):
        return ""
    example = {table.headings[telling[0]]: frame[telling[0]].mode()[0]}
    return (
        f" They differ in {table.offer(telling)}: to pick rows, pass for example where={example}."
    )


def read_long(grid: Grid, options: Options, report: Report) -> Matrix:
    """Read the target, compound and value columns, and spread them into a matrix."""
    table = records_table(grid, options, report)
    keys = {
        "target": one_column(table, options.target, "target", table.matching(names.TARGET)),
        "compound": one_column(table, options.compound, "compound", table.matching(names.COMPOUND)),
    }
    filters = [
        table.column(name, "where")
        for name in options.where or ()
        if isinstance(options.where, dict)
    ]
    numeric = np.flatnonzero(value_columns(grid.kinds[table.rows]))
    guesses = [
        c for c in numeric.tolist() if c not in [*keys.values(), *filters] and table.headings[c]
    ]
    named = [c for c in guesses if names.VALUE(table.headings[c])]
    value = one_column(table, options.value, "value", named if len(named) == 1 else guesses)
    labels, relations = measurements(table, keys, value, options)
    row, targets = pd.factorize(labels["target"])
    column, compounds = pd.factorize(labels["compound"])
    check_cells(len(targets), len(compounds))
    group, pairs = pd.factorize(row * len(compounds) + column)
    used = [*keys.values(), value]
    report.add(
        "Long layout: target {!r}, compound {!r}, value {!r}.".format(
            *(table.headings[c] for c in used)
        )
    )
    entries = options.without_repeats(
        options.entries(table, np.array([value]), relations),
        group,
        table,
        lambda i: f"{labels['target'][i]} with {labels['compound'][i]}",
        lambda: repeats_hint(table, group, used),
    )

    def spread(values: np.ndarray) -> np.ndarray:
        absent = BLANK if values.dtype == np.int8 else np.nan
        matrix = np.full(len(targets) * len(compounds), absent, values.dtype)
        matrix[pairs] = values[:, 0]
        return matrix.reshape(len(targets), -1)

    return Matrix(entries.mapped(spread), targets, compounds)
