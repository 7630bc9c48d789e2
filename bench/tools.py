"""Run comlmp, the independent judge and the peers."""

import json
import re
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

# pymatgen can take minutes over a wrong structure of hundreds of atoms.
JUDGE_SECONDS = 600


@dataclass(frozen=True)
class Shared:
    """The folder with the cases, the measured scans, the judge and the peers."""

    root: Path

    @property
    def cases(self) -> Path:
        return self.root / "cases"

    def measured(self) -> dict[str, Any]:
        return dict(json.loads((self.cases / "measured.json").read_text()))

    def _tool(self, name: str, *args: object, timeout: float | None = None) -> str:
        command = [sys.executable, "-B", str(self.root / "tools" / name), *map(str, args)]
        done = subprocess.run(command, capture_output=True, text=True, timeout=timeout)
        return done.stdout + done.stderr

    def peer(self, name: str, *args: object) -> dict[str, Any]:
        """Return the line of JSON that a peer prints."""
        output = self._tool(name, *args)
        found = re.search(r'^\{"case".*\}$', output, re.MULTILINE)
        if not found:
            sys.exit(f"{name} failed:\n{output}")
        return dict(json.loads(found[0]))

    def judge(self, reference: Path, candidates: Path) -> int | None:
        """Count the right structures in a file, or return None if that takes too long."""
        if not candidates.exists() or candidates.stat().st_size == 0:
            return 0
        try:
            output = self._tool("judge.py", reference, candidates, timeout=JUDGE_SECONDS)
        except subprocess.TimeoutExpired:
            return None
        found = re.search(r"^(\d+) of \d+ match$", output, re.MULTILINE)
        if not found:
            sys.exit(f"judge.py failed on {candidates}:\n{output}")
        return int(found[1])


def comlmp(program: Path, *args: object, cwd: Path | None = None) -> str:
    """Return what comlmp prints. Its progress and errors go to stderr."""
    done = subprocess.run([program, *map(str, args)], stdout=subprocess.PIPE, text=True, cwd=cwd)
    if done.returncode:
        sys.exit(f"comlmp {args[0]} ended with status {done.returncode}\n{done.stdout}")
    return done.stdout


def first_trials(run: Path, count: int) -> tuple[Path, int, float]:
    """Copy a run's first trials to a file, and return it with their number and CPU seconds."""
    sample, trials, seconds = run / "sample.extxyz", 0, 0.0
    with (run / "trials.extxyz").open() as source, sample.open("w") as out:
        for header in islice(source, count):
            keys, *atoms = islice(source, int(header) + 1)
            out.writelines([header, keys, *atoms])
            trials += 1
            seconds += float(keys.split("cpu_seconds=")[1].split()[0])
    return sample, trials, seconds


def table(title: str, heads: list[str], rows: list[list[object]]) -> None:
    """Print a Markdown table, with three digits for a measurement and a dash for none."""

    def text(cell: object) -> str:
        if isinstance(cell, bool):
            return "yes" if cell else "NO"
        if isinstance(cell, float):
            return f"{float(f'{cell:.3g}'):g}"
        return "–" if cell is None else str(cell)

    print(f"{title}:\n")
    lines: list[Sequence[object]] = [heads, ["---"] * len(heads), *rows]
    for row in lines:
        print("| " + " | ".join(map(text, row)) + " |")
    print(flush=True)


def ratio(a: float | None, b: float | None) -> float | None:
    return a / b if a and b else None
