"""Write a random screen in a random layout and dialect, and read it back."""

import csv
import gzip
import io

import numpy as np
import pandas as pd
import pytest

import boise_nb as bn

pytestmark = pytest.mark.filterwarnings("ignore::boise_nb.BoiseWarning")

TARGETS = [
    "ABL1",
    "p38 alpha",
    "MAX",
    "MET",
    "PKC-é",
    "CDK2/cyclin A",
    "SRC (T341M)",
    "YES1",
    "ID1",
]
COMPOUNDS = [
    "007",
    "NA",
    "GW-1,2",
    "6539592",
    "Café 9",
    "SD-208",
    "BI 2536",
    'the "one"',
    "1e5",
    "x;y",
]


def random_layout(rng, frame, spell):
    """Rows of cells, and the options that they need."""
    layout = rng.choice(["rows", "columns", "long"])
    if layout == "long":
        records = [[t, c, "nM", spell(frame.loc[t, c])] for t in frame.index for c in frame.columns]
        rows, options = (
            [["Enzyme", "Entity", "Units", "Kd"], *records],
            {"target": "Enzyme", "compound": "Entity", "value": "Kd"},
        )
    else:
        table = frame if layout == "rows" else frame.T
        rows = [[rng.choice(["", "Name"]), *table.columns]]
        rows += [
            [name, *map(spell, values)]
            for name, values in zip(table.index, table.to_numpy(), strict=True)
        ]
        options = {"targets_in": str(layout)}
        if rng.random() < 0.4:
            extras = [
                ["Family", "MW"],
                *([f"group {k % 2}", spell(300.5 + k)] for k in range(len(table))),
            ]
            rows = [row[:1] + extra + row[1:] for row, extra in zip(rows, extras, strict=True)]
        if rng.random() < 0.3:
            rows.insert(
                rng.integers(2),
                [""] * (len(rows[0]) - table.shape[1]) + ["series A"] * table.shape[1],
            )
    if rng.random() < 0.3:
        rows.insert(rng.integers(3, len(rows)), [])
    if rng.random() < 0.4:
        rows = [["Panel of 3 May, 1 µM"], [], *rows]
    if rng.random() < 0.4:
        rows += [[], ["Note: measured twice"]]
    return rows, options


def save_as_text(rng, rows, sep, folder):
    text = io.StringIO()
    quoting = [csv.QUOTE_MINIMAL, csv.QUOTE_ALL][sep == " " or rng.random() < 0.3]
    end = rng.choice(["\n", "\r\n", "\r"])
    csv.writer(text, delimiter=sep, quoting=quoting, lineterminator=end).writerows(rows)
    data = text.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))
    (path := folder / "screen.txt").write_bytes(gzip.compress(data) if rng.random() < 0.2 else data)
    return path


@pytest.mark.parametrize("seed", range(300))
def test_round_trip(seed, tmp_path):
    rng = np.random.default_rng(seed)
    labels = [
        rng.choice(names, rng.integers(4, 9), replace=False).tolist()
        for names in (TARGETS, COMPOUNDS)
    ]
    values = (10 ** rng.uniform(-1, 4.5, tuple(map(len, labels)))).round(2)
    values[rng.random(values.shape) < 0.1] = np.nan
    frame = pd.DataFrame(values, *labels)
    form = rng.choice(
        [",", ";", "\t", " ", "xlsx", "ods"], p=[0.25, 0.25, 0.2, 0.1, 0.15, 0.05]
    ).item()
    gap, comma = (
        rng.choice(["", "NA", "n.d.", "#N/A", "-", "None"]),
        form in ";\t" and rng.random() < 0.6,
    )
    pattern = rng.choice(["{:.2f}", "{:,.2f}", " {:.2f} ", "{:.8e}"])

    def spell(value):
        if np.isnan(value):
            return gap
        text = pattern.format(value)
        return (
            value if len(form) > 1 else text.translate(str.maketrans(",.", ".,")) if comma else text
        )

    rows, options = random_layout(rng, frame, spell)
    if len(form) > 1:
        rows = [row + [""] * (max(map(len, rows)) - len(row)) for row in rows]
        pd.DataFrame(rows).to_excel(path := tmp_path / f"screen.{form}", header=False, index=False)
    else:
        path = save_as_text(rng, rows, form, tmp_path)
    screen = bn.read_screen(path, "<10", **options)
    expected = bn.Screen.from_readings(frame, "<10")
    pd.testing.assert_frame_equal(screen.readings, expected.readings)
    pd.testing.assert_frame_equal(screen.activity, expected.activity)
