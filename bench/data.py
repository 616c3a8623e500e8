#!/usr/bin/python3
"""Real and sparse data, side by side as in run.py: data.py [SECTION...]

The sections are families, lengths, sparse and outside. The last checks each real/*.tns and sparse/*.tns
in the folder that the variable CASES names, and is left out without one.
"""
from __future__ import annotations

import json
import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from run import CPT, ROOT, check, header, measure, peer_fit, row, speed_up


def inputs(folder: Path, section: str) -> list[list[str]]:
    command = [str(CPT), str(ROOT / "bench/data_inputs.lua"), section]
    listed = subprocess.run(command, cwd=folder, check=True, capture_output=True, text=True).stdout
    return [line.split() for line in listed.splitlines()]


def families(folder: Path) -> None:
    header("Family, order, dimension", "cpt", "Terms", "L-BFGS-B", "Smoothing", "Speed-up over the better")
    gains = []
    for (name,) in inputs(folder, "families"):
        (folder / f"{name}.npy").rename(folder / "a.npy")
        ours = check(folder, folder / "a.npy", "--sparse")
        found = json.loads(ours.output)
        length = len(found["weights"])
        peers = [peer_fit(folder, "lbfgs", length)]
        if found["order"] == 2:
            peers.append(peer_fit(folder, "smoothing", max(length, found["dim"])))
        better = min(peers, key=lambda run: (run.status, run.seconds))
        gains.append(better.seconds / ours.seconds)
        about = f"{name.split('_')[0]}, {found['order']}, {found['dim']}"
        row(about, ours, length, peers[0], peers[1] if peers[1:] else "", speed_up(ours, better))
    print(f"\nGeometric mean: {statistics.geometric_mean(gains):.0f}× (target: 10×).")


def lengths(folder: Path) -> None:
    header("Matrix, size, length", "cpt", "L-BFGS-B", "Its distance ÷ ours", "NMF", "Its distance ÷ ours")
    for name, length in inputs(folder, "lengths"):
        ours = measure(folder, CPT, "nearest", name, "--length", length, "--json")
        found, cells = json.loads(ours.output), []
        for method in "lbfgs", "nmf":
            peer = measure(folder, sys.executable, ROOT / "bench/length_peers.py", method, name, length)
            cells += [str(peer), f"{float(peer.output) / found['distance']:.6f}"]
        row(f"{Path(name).stem.replace('_', ' ')}, {found['dim']}, {length}", ours, *cells)


def sparse(folder: Path) -> None:
    header("Dimension", "Nonzeros", "`cpt check`")
    runs = []
    for name, nonzeros in inputs(folder, "sparse"):
        runs.append(check(folder, folder / name))
        row(Path(name).stem, nonzeros, runs[-1])
    small, large = runs
    print(f"\nTime grows {large.seconds / small.seconds:.1f}× (target: 15× or less),", end=" ")
    print(f"memory {large.megabytes / small.megabytes:.1f}× (target: 12× or less).")


def outside(folder: Path) -> None:
    cases = Path(os.environ.get("CASES", folder)).resolve()
    paths = sorted([*cases.glob("real/*.tns"), *cases.glob("sparse/*.tns")])
    if paths:
        header("Case", "cpt", "Terms", "Step")
    for path in paths:
        ours = check(folder, path)
        found = json.loads(ours.output)
        row(path.stem, ours, len(found.get("weights", [])), found["step"])


def main() -> None:
    sections = {section.__name__: section for section in (families, lengths, sparse, outside)}
    for name in sys.argv[1:] or sections:
        with tempfile.TemporaryDirectory() as folder:
            sections[name](Path(folder))


if __name__ == "__main__":
    main()
