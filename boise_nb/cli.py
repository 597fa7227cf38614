"""The ``boise-nb`` command. Tables go to standard output as CSV; everything else to stderr."""

import inspect
import os
import subprocess
import sys
import warnings
from pathlib import Path
from typing import Annotated, Any

import typer

import boise_nb as bn
from boise_nb._base.files import require_writable
from boise_nb.data.reading.options import parse_where
from boise_nb.launch import lab_command, notebook_folder

app = typer.Typer(
    help="Choose the few compounds to test first on a new target, and rank all the rest.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
)


def _option(text: str, panel: str | None = None, *names: str) -> Any:
    return typer.Option(*names, help=text, rich_help_panel=panel, show_default=False)


_FILE, _MODEL = "Reading DATA", "Model"
Text = str | None
Data = Annotated[str, typer.Argument(help=f"A file, or one of: {', '.join(bn.datasets.BY_NAME)}.")]
Active = Annotated[Text, _option("The rule for readings: mean+2sd, '>=50', '<1000'...", _FILE)]
TargetsIn = Annotated[Text, _option("rows or columns.", _FILE)]
Sheet = Annotated[Text, _option("The sheet or R object.", _FILE)]
Blank = Annotated[Text, _option("missing (default) or inactive.", _FILE)]
Column = Annotated[Text, _option("The name of this column.", _FILE)]
Where = Annotated[list[str] | None, _option("Keep rows with COLUMN=VALUE; repeatable.", _FILE)]
Repeats = Annotated[Text, _option("mean, median, min, max, first or last.", _FILE)]
Header = Annotated[int | None, _option("The header row, from 1.", _FILE)]
Ignore = Annotated[list[str] | None, _option("A row or column to leave out; repeatable.", _FILE)]
Detected = Annotated[Text, _option("Detected unless given.", _FILE)]
Model = Annotated[str, _option("labels (default) or readings.", _MODEL)]
Effort = Annotated[str, _option("quick, standard (default), thorough or paper.", _MODEL)]
Prior = Annotated[float | None, _option("Chosen from the data unless given.", _MODEL)]
Seed = Annotated[int, _option("Default 0.", _MODEL)]
Threads = Annotated[int | None, _option("Default: all cores.", _MODEL)]
Output = Annotated[Path | None, _option("Write the CSV to this file.", None, "--output", "-o")]
Quiet = Annotated[bool, _option("Show no progress bar.", None, "--quiet", "-q")]

_READING = list(inspect.signature(bn.read_screen).parameters)[1:]


def _say(text: object) -> None:
    print(text, file=sys.stderr)


def _screen(given: dict[str, Any]) -> bn.Screen:
    data = given["data"]
    options = {name: given[name] for name in _READING if given[name] not in (None, [], ())}
    if "where" in options:
        options["where"] = parse_where(options["where"])
    if given["output"] is not None:
        require_writable(given["output"], inputs=[data, given.get("results")])
    name = data.lower().replace("-", "_")
    if Path(data).expanduser().is_file() or name not in bn.datasets.BY_NAME:
        if not Path(data).expanduser().exists():
            raise bn.InputError(
                f"{data} is neither a file nor one of the data sets "
                f"{', '.join(bn.datasets.BY_NAME)}."
            )
        screen = bn.read_screen(data, **options)
        _say(screen.report)
        return screen
    screen = bn.datasets.BY_NAME[name]()
    if active := options.pop("active", None):
        screen = bn.Screen.from_readings(
            screen.readings, active, name=screen.name, simulated=screen.simulated
        )
    if options:
        raise bn.InputError(
            f"--{next(iter(options)).replace('_', '-')} is for files, not for the data set {data}."
        )
    _say(repr(screen).strip("<>"))
    return screen


def _fit(screen: bn.Screen, given: dict[str, Any]) -> bn.Posterior:
    options = {
        name: given[name]
        for name in ("model", "effort", "m0", "alpha0", "beta0", "seed", "threads")
    }
    options = {name: value for name, value in options.items() if value is not None}
    return bn.fit(screen, progress=not given["quiet"], partial=False, **options)


def _emit(table: Any, output: Path | None, notes: list[str]) -> None:
    text = bn.to_csv(table, output)
    for note in notes:
        _say(note)
    if output is None:
        sys.stdout.write(text)


# fmt: off
@app.command()
def select(
    data: Data,
    n: Annotated[int, _option("How many informers. Default 16.", None, "-n", "--informers")] = 16,
    n_top: Annotated[int | None, _option("The size of the top set. Default: a tenth.")] = None,
    criterion: Annotated[str, _option("pel (default) or entropy.")] = "pel",
    keep: Annotated[list[str] | None, _option("An informer to start from; repeatable.")] = None,
    given: Annotated[Path | None, _option("A file of results already known.")] = None,
    new_hits: Annotated[bool, _option("Count only hits outside the informers.")] = False,
    selectivity: Annotated[float, _option("The penalty on frequent hitters.")] = 0.0,
    exchange: Annotated[bool, _option("Try exchanges after the greedy search.")] = False,
    output: Output = None, quiet: Quiet = False,
    active: Active = None, targets_in: TargetsIn = None, sheet: Sheet = None, blank: Blank = None,
    target: Column = None, compound: Column = None, value: Column = None, where: Where = None,
    repeats: Repeats = None, header: Header = None, ignore: Ignore = None,
    decimal: Detected = None, sep: Detected = None, encoding: Detected = None,
    model: Model = "labels", effort: Effort = "standard", seed: Seed = 0, threads: Threads = None,
    m0: Prior = None, alpha0: Prior = None, beta0: Prior = None,
) -> None:
    """Choose informers. Fill in the result column, and give the file to rank."""
    arguments = dict(locals(), results=given)
    screen = _screen(arguments)
    known = None if given is None else bn.read_results(given, screen)
    design = bn.select(
        _fit(screen, arguments), n, n_top, criterion, keep or (), None, known, seed,
        new_hits=new_hits, selectivity=selectivity, exchange=exchange, threads=threads,
        progress=not quiet,
    )
    start = f"Without informers the expected loss is {design.baseline:.3f} of {design.n_top}."
    _emit(design.pick_list().round(4), output, [start, *design.notes])


@app.command()
def rank(
    data: Data,
    results: Annotated[Path, typer.Argument(help="A file of compounds with outcomes or readings.")],
    results_compound: Annotated[Text, _option("The column of RESULTS with the compounds.")] = None,
    results_value: Annotated[Text, _option("The column of RESULTS with the results.")] = None,
    results_sheet: Annotated[Text, _option("The sheet of RESULTS.")] = None,
    output: Output = None, quiet: Quiet = False,
    active: Active = None, targets_in: TargetsIn = None, sheet: Sheet = None, blank: Blank = None,
    target: Column = None, compound: Column = None, value: Column = None, where: Where = None,
    repeats: Repeats = None, header: Header = None, ignore: Ignore = None,
    decimal: Detected = None, sep: Detected = None, encoding: Detected = None,
    model: Model = "labels", effort: Effort = "standard", seed: Seed = 0, threads: Threads = None,
    m0: Prior = None, alpha0: Prior = None, beta0: Prior = None,
) -> None:
    """Rank all compounds for a new target, given its results."""
    arguments = dict(locals())
    screen = _screen(arguments)
    known = bn.read_results(
        results, screen, compound=results_compound, value=results_value, sheet=results_sheet,
        repeats=repeats, decimal=decimal, encoding=encoding,
    )
    _say(known.attrs["report"])
    if known.empty:
        raise bn.InputError(f"{results} holds no result. Fill in its result column.")
    warnings.simplefilter("ignore", bn.NoveltyWarning)  # it is among the notes
    ranking = bn.rank(_fit(screen, arguments), known)
    _emit(ranking, output, ranking.attrs["notes"])
# fmt: on


@app.command()
def study(
    name: Annotated[str, typer.Argument(help="pkis1, gdsc-complete, gdsc-gaps or new-targets.")],
    method: Annotated[list[str] | None, _option("Run only this method; repeatable.")] = None,
    target: Annotated[list[str] | None, _option("Score only this target; repeatable.")] = None,
    checkpoint: Annotated[
        Path | None, _option("A folder for finished folds, to resume from.")
    ] = None,
    scheduler: Annotated[Text, _option("The address of a Dask scheduler to run on.")] = None,
    output: Output = None,
    quiet: Quiet = False,
    seed: Seed = 0,
    threads: Threads = None,
) -> None:
    """Run one of the retrospective studies."""
    from boise_nb.studies.catalogue import write_scores

    if output is not None:
        require_writable(output)
    scores = bn.studies.run(
        name,
        method or None,
        target or None,
        executor=scheduler and _dask_client(scheduler),
        checkpoint=checkpoint,
        seed=seed,
        threads=threads,
        progress=not quiet,
    )
    text = write_scores(scores, output)
    _say(bn.studies.summarise(scores).round(3).to_string())
    _say(f"Left out, for want of an active: {len(scores.attrs['left_out'])} targets.")
    if output is None:
        sys.stdout.write(text)


def _dask_client(address: str) -> Any:
    try:
        from dask.distributed import Client

        return Client(address, timeout=10)
    except ImportError as error:
        raise bn.InputError(
            "--scheduler needs Dask. Install boise-nb with its 'cluster' extra."
        ) from error
    except (OSError, ValueError) as error:
        raise bn.InputError(f"Cannot reach a Dask scheduler at {address}: {error}") from error


@app.command(context_settings={"allow_extra_args": True, "ignore_unknown_options": True})
def lab(
    context: typer.Context,
    folder: Annotated[
        Path | None, _option("Copy the notebooks here, never over an existing one.", None, "--dir")
    ] = None,
) -> None:
    """Open the notebooks in JupyterLab. Other options go to JupyterLab."""
    command = lab_command(notebook_folder(folder), context.args)
    if os.name == "posix":
        os.execv(command[0], command)  # so that Ctrl-C reaches Jupyter itself
    raise typer.Exit(subprocess.call(command))


@app.callback(invoke_without_command=True)
def _version(
    version: Annotated[bool, _option("Show the version.", None, "--version")] = False,
) -> None:
    if version:
        print(bn.__version__)
        raise typer.Exit


def main() -> None:
    """Run the command. Bad input ends with status 2, and Ctrl-C with 130."""
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(encoding="utf-8")  # type: ignore[union-attr]
    warnings.showwarning = lambda message, *_, **__: _say(f"Warning: {message}")
    try:
        app()
    except bn.InputError as error:
        _say(f"Error: {error}")
        if "=" in str(error):
            _say(
                "On the command line, write an option like targets_in='rows' as --targets-in rows."
            )
        sys.exit(2)
    except SystemExit as ending:
        if ending.code == 130:
            _say("Stopped.")
            os._exit(130)  # a kernel or the compiler may still be busy in a thread
        raise
