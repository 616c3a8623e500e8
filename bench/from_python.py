#!/usr/bin/python3
"""A call from Python beside the command on the same tensor, in turns: from_python.py

The call starts from an array and ends with arrays. The command reads a .npy file and writes JSON to a pipe.
"""
from __future__ import annotations

import importlib
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, Callable

import numpy as np
from run import CPT, GALLERY, ROOT, header, row


def seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def compare(cpt: Any, name: str, path: Path, turns: int) -> None:
    array = np.load(path)
    if cpt.check(array).verdict != "cp":
        sys.exit(f"cpt did not decompose {name}")
    words = [str(CPT), "check", str(path), "--json", "--quiet"]
    pairs = [(seconds(lambda: subprocess.run(words, check=True, stdout=subprocess.PIPE)),
              seconds(lambda: cpt.check(array))) for _ in range(turns)]
    command, call = (statistics.median(column) for column in zip(*pairs))
    row(name, f"{command * 1e3:.0f} ms", f"{call * 1e3:.0f} ms", f"{call / command:.2f}")


def main() -> None:
    sys.path.insert(0, str(ROOT / "src/python"))
    os.environ["PATH"] = f"{CPT.parent}{os.pathsep}{os.environ['PATH']}"
    cpt, random = importlib.import_module("cpt"), np.random.default_rng(1)
    header("Tensor", "`cpt check`", "`cpt.check`", "Ratio")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "a.npy")
        subprocess.run([CPT, "convert", GALLERY / "section2.tns", path], check=True)
        compare(cpt, "Section 2", path, 101)
        factor = random.random((1000, 2000))
        np.save(path, factor @ factor.T)
        compare(cpt, "n = 1,000, dense", path, 7)
        np.save(path, 3 * np.eye(1000) + np.eye(1000, k=1) + np.eye(1000, k=-1))
        compare(cpt, "n = 1,000, tridiagonal", path, 7)


if __name__ == "__main__":
    main()
