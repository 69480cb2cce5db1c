"""`lotwise init`."""

import os
import shlex
from importlib.resources import files
from pathlib import Path
from typing import Annotated

import typer

from lotwise._cli.terminal import console
from lotwise_core.errors import InputError


def command(
    target: Annotated[
        Path, typer.Argument(metavar="TARGET", help="A .xlsx or .json file, or a folder for CSV files.")
    ] = Path("problem.xlsx"),
) -> None:
    """Write a small, explained problem to start from."""
    from lotwise._export.files import save_problem
    from lotwise_core.formats.json_text import parse_json
    from lotwise_core.formats.problem_file import read_problem

    if os.path.exists(target) and (not target.is_dir() or any(target.glob("*.csv"))):
        raise InputError("is there already, and is left as it is; choose another name", str(target))
    save_problem(read_problem(parse_json(files("lotwise._tables").joinpath("template.json").read_bytes())), target)
    guide = "" if target.suffix.lower() == ".json" else " Its guide explains every column."
    out = console()
    out.print(f"Wrote {target}, a made-up plant to replace with yours.{guide}", soft_wrap=True)
    out.print(f"Next: lotwise solve {shlex.quote(str(target))} -o schedule.xlsx -o report.html", soft_wrap=True)
