"""Measure comlmp index beside FOX, on measured scans and on lists of peaks."""

import csv
import statistics
import subprocess
import sys
from pathlib import Path

from tools import Shared, ratio, table

# For each corpus, FOX gets every so many cases, since it takes the whole time on most.
CORPORA = {"measured": 5, "lists": 1}
SECONDS = 10

# The rank of the right lattice or 0, and the seconds taken, by case.
Outcomes = dict[str, tuple[int, float]]


def read_outcomes(path: Path) -> Outcomes:
    with path.open() as file:
        return {row["case"]: (int(row["rank"]), float(row["seconds"])) for row in csv.DictReader(file, delimiter="\t")}


def index_corpus(program: Path, shared: Shared, corpus: str, out: Path, *flags: object) -> Outcomes:
    command = [sys.executable, "-B", shared.root / "tools" / "cells.py", shared.root / "corpus" / corpus / "cases.json",
               out, "--program", program, "--time", SECONDS, *flags]
    subprocess.run(list(map(str, command)), stdout=sys.stderr, check=True)
    return read_outcomes(out)


def report(corpus: str, ours: Outcomes, fox: Outcomes) -> None:
    names = list(ours)
    parts = [("all", ours, names), ("even", ours, names[::2]), ("odd", ours, names[1::2]),
             ("bethanechol", ours, [name for name in names if name.startswith("bethanechol")]),
             ("those that FOX had", ours, list(fox)), ("FOX", fox, list(fox))]
    rows: list[list[object]] = []
    for part, outcomes, cases in parts:
        if cases:
            ranks, seconds = zip(*(outcomes[name] for name in cases))
            rows.append([part, len(cases), ranks.count(1), len(cases) - ranks.count(0), statistics.median(seconds)])
    table(f"Indexing corpus/{corpus}, on one core for up to {SECONDS} s",
          ["cases", "number", "right lattice first", "among ten", "median seconds"], rows)
    if both := [name for name in fox if fox[name][0] == ours[name][0] == 1]:
        theirs, own = (statistics.median(outcomes[name][1] for name in both) for outcomes in (fox, ours))
        table("Where both have the right lattice first", ["number", "FOX's median seconds", "comlmp's", "ratio"],
              [[len(both), theirs, own, ratio(theirs, own)]])


def measure_indexing(program: Path, shared: Shared, corpora: list[str], out: Path) -> None:
    out.mkdir(parents=True)
    for corpus in corpora:
        ours = index_corpus(program, shared, corpus, out / f"{corpus}.tsv")
        fox = index_corpus(program, shared, corpus, out / f"{corpus}-fox.tsv", "--peer", "--every", CORPORA[corpus])
        report(corpus, ours, fox)
