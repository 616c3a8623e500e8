"""Completely positive tensors: cpt.check(array, tol=1e-6), and the other questions of the program cpt.

A tensor is a NumPy array, a SciPy sparse matrix, nested lists (of fractions too), or a file's path. For `complete`,
NaN and None are unknown. The options are those of the command line, with _ for -, and True for a switch.
"""
from __future__ import annotations

import json
import os
import re
import shutil
import subprocess
import tempfile
import warnings
from pathlib import Path
from typing import Any, Iterable

from ._result import Result
from ._tensors import as_file

__all__ = ["Error", "Result", "boundary", "check", "complete", "copositive", "minimize", "nearest", "rank", "verify"]


class Error(ValueError):
    """Bad input, or a failure of the program. The message is the program's own."""


def _program() -> str:
    """That of the tree in which this package is installed, or else the one on the path."""
    for prefix in Path(__file__).resolve().parents[3:5]:
        if (prefix / "share/lua/5.4/cpt").is_dir() and (prefix / "bin/cpt").is_file():
            return str(prefix / "bin/cpt")
    found = shutil.which("cpt")
    if found is None:
        raise Error("the program cpt is not on the path; install it with `make install`, or from its package")
    return found


def _flags(options: dict[str, Any]) -> list[str]:
    words = []
    for name, value in options.items():
        flag, value = ("--no-reduce", not value) if name == "reduce" else ("--" + name.replace("_", "-"), value)
        if value is True:
            words.append(flag)
        elif value is not False and value is not None:
            words.append(f"{flag}={os.fspath(value) if isinstance(value, os.PathLike) else value}")
    return words


class _Word(str):
    """An operand that is no tensor."""


def _run(command: str, operands: dict[str, Any], options: dict[str, Any], has_holes: bool) -> str:
    exact = options.get("tol") == 0
    with tempfile.TemporaryDirectory(prefix="cpt-") as relative:
        folder = os.path.abspath(relative)
        try:
            words = [value if isinstance(value, _Word) else as_file(value, Path(folder, name), exact, has_holes)
                     for name, value in operands.items()]
        except TypeError as complaint:
            raise Error(str(complaint)) from None
        # After Ctrl-C, this kills the program before it passes the interrupt on.
        run = subprocess.run([_program(), command, "--json", *_flags(options), "--", *words], check=False,
                             stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8", errors="replace")
    if said := run.stderr.strip():  # the pattern is new to each call, and slow to compile
        said = re.sub(rf"(?m)^cpt: |{re.escape(folder)}/(\w+)\.\w+", lambda found: found[1] or "", said)
    if run.returncode not in (0, 1, 3) or not run.stdout:
        raise Error(said or f"the program cpt ended with status {run.returncode}")
    if said:
        warnings.warn(said, stacklevel=4)
    printed, _, answer = run.stdout.rstrip("\n").rpartition("\n")
    if printed:  # by a strategy
        print(printed)
    return answer


def _ask(question: str, operands: dict[str, Any], options: dict[str, Any]) -> Result:
    fields = json.loads(_run(question, operands, {**options, "quiet": True}, question == "complete"))
    if not isinstance(next(iter(operands.values())), (str, os.PathLike)):
        del fields["file"]
    return Result(fields)


def check(tensor: Any, **options: Any) -> Result:
    """Is it completely positive? The verdict is "cp", "not_cp" or "undecided"."""
    return _ask("check", {"A": tensor}, options)


def rank(tensor: Any, **options: Any) -> Result:
    """A short decomposition, with `lower` and `upper` bounds on the CP-rank."""
    return _ask("rank", {"A": tensor}, options)


def nearest(tensor: Any, **options: Any) -> Result:
    """The nearest completely positive tensor, of at most `length` terms if that is given."""
    return _ask("nearest", {"A": tensor}, options)


def copositive(tensor: Any, **options: Any) -> Result:
    """Is its form nonnegative wherever its variables are?"""
    return _ask("copositive", {"A": tensor}, options)


def complete(tensor: Any, **options: Any) -> Result:
    """Fills the unknown entries so that it is completely positive, or proves that none do."""
    return _ask("complete", {"A": tensor}, options)


def boundary(tensor: Any, direction: Any, **options: Any) -> Result:
    """The greatest t for which tensor + t * direction is completely positive, between `lower` and `upper`."""
    return _ask("boundary", {"A": tensor, "B": direction}, options)


def minimize(objective: Any, constraints: Iterable[tuple[Any, str, Any]], **options: Any) -> Result:
    """The least <objective, X> over completely positive X. A constraint is (tensor, "=" or "<=" or ">=", value)."""
    operands = {"C": objective}
    for k, (tensor, relation, value) in enumerate(constraints, 1):
        operands.update({f"constraint{k}": tensor, f"relation{k}": _Word(relation), f"value{k}": _Word(value)})
    return _ask("minimize", operands, options)


def verify(tensor: Any, result: Result, **options: Any) -> bool:
    """Does the result's evidence hold for this tensor?"""
    options = {"tol": 0, **options} if getattr(result, "tol", None) == 0 else options
    return bool(json.loads(_run("verify", {"A": tensor, "result": result}, options, True))["holds"])
