"""The comlmp command of a wheel that holds the program. It stands apart so that it need not import ASE."""

import os
import signal
import sys
from pathlib import Path


def main() -> None:
    for number in signal.SIGPIPE, signal.SIGXFSZ:  # Python ignores them, and the program would inherit that
        signal.signal(number, signal.SIG_DFL)
    program = Path(__file__).parent / "comlmp" / "bin" / "comlmp"
    os.execv(program, [str(program), *sys.argv[1:]])
