#!/usr/bin/python3
"""Proofs by branching, side by side as in run.py: trees.py [SECTION...]

The sections are cliques, extremes and proofs. Each run of cpt finds its proof, verifies it and writes it.
"""
from __future__ import annotations

import json
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from run import CPT, PEER_SECONDS, ROOT, Run, header, measure, row


def inputs(folder: Path, section: str) -> list[list[str]]:
    command = [str(CPT), str(ROOT / "bench/tree_inputs.lua"), section]
    listed = subprocess.run(command, cwd=folder, check=True, capture_output=True, text=True).stdout
    return [line.split() for line in listed.splitlines()]


def prove(folder: Path, name: str, *options: str) -> Run:
    run = measure(folder, CPT, "copositive", f"{name}.tns", "--json", *options)
    if run.status != 0:
        sys.exit(f"cpt did not prove {name}: {run.output[:300]}")
    return run


def nodes(run: Run) -> str:
    trees = json.loads(run.output)["certificate"].get("trees", [])
    return f"{sum(tree['nodes'].count(' ') + 1 for tree in trees):,}" if trees else "squares"


def cliques(folder: Path) -> None:
    header("Graph", "Clique number", "cpt", "Nodes", "`cliquer`")
    totals = [0.0, 0.0]
    for name, size in inputs(folder, "cliques"):
        ours, peer = prove(folder, name), measure(folder, "cliquer", "-q", "-q", "-u", f"{name}.clq")
        if f"size={size}," not in peer.output:
            sys.exit(f"cliquer disagrees about {name}: {peer.output}")
        totals = [totals[0] + ours.seconds, totals[1] + peer.seconds]
        row(name.replace("_", " "), size, ours, nodes(ours), peer)
    print(f"\nIn total: cpt {totals[0]:.1f} s, `cliquer` {totals[1]:.1f} s, a ratio of {totals[0] / totals[1]:.2f}.")


def extremes(folder: Path) -> None:
    header("Matrix", "cpt", "Nodes", "`--proof tree`", "HiGHS")
    gains = []
    for (name,) in inputs(folder, "extremes"):
        ours, at_once = prove(folder, name), prove(folder, name, "--proof", "tree")
        peer = measure(folder, sys.executable, ROOT / "bench/trees_peer.py", f"{name}.npy", PEER_SECONDS)
        gains.append((peer.seconds / ours.seconds, peer.seconds / at_once.seconds))
        row(name.replace("_", " "), ours, nodes(ours), at_once, f"{'wrong after ' * (peer.status == 1)}{peer}")
    usual, branching = (statistics.geometric_mean(column) for column in zip(*gains))
    print(f"\nGeometric mean of the speed-ups: {usual:.0f}×, and {branching:.0f}× with `--proof tree`.")


def proofs(folder: Path) -> None:
    header("Matrix", "Nodes", "Result", "Search alone", "`cpt verify`", "Ratio")
    for name, seconds in inputs(folder, "proofs"):
        ours = prove(folder, name, "--proof", "tree")
        (folder / "result.json").write_text(ours.output)
        checked = measure(folder, CPT, "verify", f"{name}.tns", "result.json")
        if checked.status != 0:
            sys.exit(f"the proof for {name} does not hold: {checked.output}")
        size, ratio = f"{len(ours.output) / 1e6:.1f} MB", checked.seconds / float(seconds)
        row(name.replace("_", " "), nodes(ours), size, f"{float(seconds):.2f} s", checked, f"{ratio:.1f}")


def main() -> None:
    sections = {section.__name__: section for section in (cliques, extremes, proofs)}
    for name in sys.argv[1:] or sections:
        with tempfile.TemporaryDirectory() as folder:
            sections[name](Path(folder))


if __name__ == "__main__":
    main()
