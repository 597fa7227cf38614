"""Wide tables: a row for each target and a column for each compound, or the other way round."""

import re

import numpy as np
import pandas as pd

from boise_nb._base.checks import listing
from boise_nb.data.reading import names
from boise_nb.data.reading.cells import EMPTY, INACTIVE, TEXT, WHOLE, cleaned, unit_in
from boise_nb.data.reading.entries import refuse_mixed_units
from boise_nb.data.reading.grid import HEAD, Grid
from boise_nb.data.reading.header import find_header, value_columns
from boise_nb.data.reading.options import Matrix, Options
from boise_nb.data.reading.report import Report
from boise_nb.data.reading.table import Table, heading_row, named_header, tidy_labels
from boise_nb.errors import InputError

_LONG = "If each row is one measurement, name its columns with target=, compound= and value="


def read_wide(grid: Grid, options: Options, report: Report) -> Matrix:
    """Find the header, the label column and the value columns, and read those."""
    named = options.target if options.compound is None else options.compound
    header = named_header(grid, options.header, [])
    header = find_header(grid) if header is None else header
    table = Table.below(grid, header, report)
    table.drop_repeated_headers(header)
    rough = np.flatnonzero(value_columns(grid.kinds[table.rows]))
    rough = rough[rough > grid.first_column]
    table.drop_notes(rough)
    banners = _drop_annotations(table, header, rough)
    if len(table.rows) == 0:
        raise InputError(f"There are no data below the header in row {header + 1}.")
    table.refuse_stray_fields()
    ignored = {cleaned(name) for name in options.ignore}
    filters = table.keep_where(options.where)
    described = _described_columns(table, banners) | set(filters)
    described |= {
        c for c, text in enumerate(table.headings) if ignored and cleaned(text) in ignored
    }
    label = _label_column(table, described, named, options)
    by_rows = _targets_in_rows(table, label, options)
    kinds = ("target", "compound") if by_rows else ("compound", "target")
    others = sorted(described - {label})
    table.refuse_mixtures(table.texts(others[:HEAD]))
    report.dropped("columns", [table.headings[c] or f"column {c + 1}" for c in others])
    row_labels = _row_labels(table, label, kinds[0], ignored)
    columns = _named_value_columns(table, {label, *described})
    _refuse_cut_rows(table, columns)
    entries = options.entries(table, columns)
    _doubt_outlying_edges(table, columns, entries.low)
    column_labels = tidy_labels([table.headings[column] for column in columns], report)

    group, distinct_rows = pd.factorize(row_labels)
    entries = options.without_repeats(
        entries, group, table, lambda i: row_labels[i], lambda: f" {_LONG}."
    )
    group, distinct_columns = pd.factorize(column_labels)
    entries = options.without_repeats(
        entries.mapped(np.transpose), group, table, lambda i: column_labels[i]
    )
    source = "numbered from 0" if label is None else f"named in column {label + 1}"
    report.add(f"Wide layout, with {kinds[0]}s in rows ({source}) and {kinds[1]}s in columns.")
    if by_rows:
        return Matrix(entries.mapped(np.transpose), distinct_rows, distinct_columns)
    return Matrix(entries, distinct_columns, distinct_rows)


def _drop_annotations(table: Table, header: int, values: np.ndarray) -> list[list[str]]:
    """Drop the rows between the header and the data. Returns the other full rows around it."""
    grid, count = table.grid, 0
    for row in table.rows[: min(HEAD, len(table.rows) - 1)]:
        kinds, corner = grid.kinds[row, values], grid.row(row)[grid.first_column]
        words = np.count_nonzero(kinds == TEXT)
        only_words = words > 0 and not (kinds >= INACTIVE).any() and (words > 1 or not corner)
        described = corner and (names.NUMERIC_METADATA(corner) or names.DESCRIPTION(corner))
        ruled = re.fullmatch(r":?-{2,}:?", corner)  # as under a Markdown header
        titled = not kinds.any() and (names.TARGET(corner) or names.COMPOUND(corner))
        if not (only_words or described or ruled or titled):
            break
        count += 1
    around = [*grid.filled[grid.filled < header][-5:], *table.rows[:count]]
    table.drop(np.arange(len(table.rows)) < count, "annotation rows below the header")
    banners = [heading_row(grid, row) for row in around]
    banners = [row for row in banners if sum(bool(row[c]) for c in values) > 0.8 * len(values)]
    for row in banners:
        refuse_mixed_units([unit_in(row[column]) for column in values[:2000]])
        if (
            len(measures := {cleaned(row[c]) for c in values[:2000] if names.KNOWN_MEASURE(row[c])})
            > 1
        ):
            raise InputError(
                f"The columns mix measures: {listing(sorted(measures))}. Keep one of them."
            )
    return banners


def _described_columns(table: Table, banners: list[list[str]]) -> set[int]:
    """The columns that describe their rows and hold no measurements."""
    kinds = table.grid.kinds[table.rows]
    texts, values = (np.count_nonzero(m, axis=0) for m in (kinds == TEXT, kinds >= INACTIVE))
    numbers = np.count_nonzero(kinds >= WHOLE, axis=0)
    headed = np.array([bool(text) for text in table.headings])
    worded = (texts > values) & ((texts > 1) | (len(kinds) < 3) | (np.cumsum(values) == 0))
    for column in np.flatnonzero(worded & (4 * values > texts) & (np.cumsum(worded) > 1)):
        # Many values among the words: more likely measurements with an unknown mark.
        heading = table.headings[column]
        worded[column] = any(
            f(heading) for f in (names.IDENTIFIER, names.DESCRIPTION, names.COMPOUND)
        )
    rest = np.flatnonzero(~worded & (headed | (values > 0)))
    if len(rest) == 0:
        return set(np.flatnonzero(worded).tolist())
    described = worded.copy()
    # Before the last of the leading text columns, numbers describe too.
    leading = np.flatnonzero(worded[: rest[len(rest) // 2]])
    described[rest[rest < leading.max(initial=0)]] = True
    edges = np.unique([*rest[:HEAD], *rest[-HEAD:]])
    suspects = [
        [c for c in edges if names.NUMERIC_METADATA(h := table.headings[c]) or names.SUMMARY(h)],
        [c for c in edges if table.headings[c] and names.DESCRIPTION(table.headings[c])],
        [c for c in edges if values[c] and not numbers[c] and np.mean(numbers[rest] > 0) > 0.75],
        [c for c in edges[:10] if banners and not any(row[c] for row in banners)],
    ]
    for columns in suspects:
        if len(columns) < len(edges):
            described[columns] = True
    if rest[0] == np.flatnonzero(worded | headed | (values > 0))[0]:
        described[rest[0]] |= _holds_labels(table, rest, others_have_text=worded.any())
    if table.grid.labels is not None:
        described[table.grid.labels] = True
    return set(np.flatnonzero(described).tolist())


def _holds_labels(table: Table, columns: np.ndarray, others_have_text: bool) -> bool:
    """Whether the first column, though mostly numbers, names its rows."""
    heading, cells = (
        table.headings[columns[0]],
        table.grid.cells[np.ix_(table.rows, columns[:HEAD])],
    )
    if names.IDENTIFIER(heading) or names.TARGET(heading) or names.COMPOUND(heading):
        return True
    own, others = cells["number"][:, 0], np.nan_to_num(cells["number"][:, 1:])
    if others_have_text or np.isin(own, (0, 1)).all():
        return False
    like_ids = (np.diff(own) > 0).all() or np.median(own) > others.max(initial=1)
    return bool((cells["kind"][:, 0] == TEXT).any() or (like_ids and (own % 1 == 0).all()))


def _label_column(table: Table, described: set[int], named: object, options: Options) -> int | None:
    if named is not None:
        return table.column(named, "target" if options.compound is None else "compound")
    if table.grid.labels is not None or not described:
        return table.grid.labels
    texts = table.texts(sorted(described)[:HEAD])
    share = {c: len(set(text) - {""}) / len(text) for c, text in texts.items()}
    kinds = table.grid.kinds[table.rows]
    wordy = [
        c for c in share if (kinds[:, c] == TEXT).any() and not names.DESCRIPTION(table.headings[c])
    ]
    keyed = [
        c for c in share if names.TARGET(table.headings[c]) or names.COMPOUND(table.headings[c])
    ]
    columns = sorted({*wordy, *keyed}) or [
        c for c in share if c == min(described) and not (kinds[:, :c] != EMPTY).any()
    ]
    if not columns:
        return None
    most = max(share[c] for c in columns)
    best = [c for c in columns if share[c] >= most - 1e-9]
    n_values = np.count_nonzero(value_columns(kinds)) - len(described - set(wordy))
    if (most < 0.5 and len(described) > 1) or (len(wordy) > 1 and n_values < 2):
        raise InputError(
            f"No column names each row once. {_LONG}. The columns are {table.offer()}."
        )
    for preferred in (keyed, wordy):
        best = [c for c in best if c in preferred] or best
    if len(best) > 1:
        raise InputError(
            f"Several columns could name the rows: {table.offer(best)}. Pass one as target=, or "
            "as compound= if the rows are compounds."
        )
    return best[0]


def _targets_in_rows(table: Table, label: int | None, options: Options) -> bool:
    if options.target is not None and options.targets_in == "columns":
        raise InputError(
            "target= names a column of targets, so they are in rows. Leave out targets_in."
        )
    if options.compound is not None:
        return False
    heading = "" if label is None else table.headings[label]
    if options.targets_in is None and options.target is None and names.COMPOUND(heading):
        raise InputError(
            f"The label column is called {heading!r}, so the rows may be compounds. Pass "
            "targets_in='columns' if they are, or targets_in='rows' if they are targets."
        )
    return options.targets_in != "columns"


def _row_labels(table: Table, label: int | None, kind: str, ignored: set[str]) -> np.ndarray:
    if label is None:
        return np.array([str(number) for number in range(len(table.rows))], dtype=object)
    text = table.texts([label])[label]
    unwanted = np.array([cleaned(name) in ignored for name in text] if ignored else False)
    nameless = (text == "") & ~(table.grid.kinds[table.rows] >= INACTIVE).any(axis=1)
    unwanted = unwanted | nameless
    table.drop(unwanted, "rows")
    if len(table.rows) == 0:
        raise InputError("No row is left to read. Check ignore=.")
    return table.labels(label, text[~unwanted], kind)


def _named_value_columns(table: Table, described: set[int | None]) -> np.ndarray:
    used = (table.grid.kinds[table.rows] != EMPTY).any(axis=0)
    columns = [
        c for c, text in enumerate(table.headings) if c not in described and (text or used[c])
    ]
    if not columns:
        raise InputError(f"Found no column of values. {_LONG}. The columns are {table.offer()}.")
    if nameless := [column + 1 for column in columns if not table.headings[column]]:
        raise InputError(f"Column {listing(nameless)} holds values but has no heading. Name it.")
    return np.array(columns)


def _refuse_cut_rows(table: Table, columns: np.ndarray) -> None:
    """A short row among full ones has lost a field, or the file was cut off."""
    short = table.grid.lengths[table.rows] <= columns[-1]
    if short.any() and (table.grid.separator == " " or short.sum() == 1 < len(short) - 1):
        row = table.rows[short.argmax()]
        raise InputError(
            f"Row {row + 1} has {table.grid.lengths[row]} fields where {columns[-1] + 1} are "
            "expected. Is the file cut short? Write NA for a missing value."
        )
    if short.any():
        table.report.add(f"{short.sum():,} rows end early; their last cells count as blank.")


def _doubt_outlying_edges(table: Table, columns: np.ndarray, numbers: np.ndarray) -> None:
    """Warn of a first or last column whose numbers are all beyond those of the others."""
    if numbers.shape[0] < 5 or numbers.shape[1] < 5:
        return
    inner = numbers[:2000, 1:-1][:, :2000]
    inner = inner[np.abs(inner) < 1e100]
    for edge in (0, -1):
        own = numbers[:, edge][~np.isnan(numbers[:, edge])]
        if len(own) >= 5 and len(inner) and own.min() > inner.max():
            heading = table.headings[columns[edge]]
            table.report.doubt(
                f"All numbers of {heading!r} exceed those of the other columns. If they are not "
                f"measurements, pass ignore=[{heading!r}]."
            )
