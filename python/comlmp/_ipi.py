"""Supplies energies to the program as an i-PI client.

ASE's SocketClient cannot be used: it blocks until the next request, while an optimizer must get control back after
each step.
"""

import select
import socket
from pathlib import Path
from typing import Any, Callable, Optional

import numpy as np
from ase import Atoms
from ase.calculators.socketio import IPIProtocol, SocketClosed

# Takes the symbols, the cell and the positions, and returns such atoms with a calculator.
Place = Callable[[list[str], np.ndarray, np.ndarray], Atoms]

CONNECT_INTERVAL = 0.01  # seconds


class Client:
    """Answers in the caller's thread, so that a calculator's exceptions reach the user unchanged."""

    def __init__(self, place: Place):
        self._place = place
        self._protocol: Optional[IPIProtocol] = None
        self._status = "NEEDINIT"
        self._symbols: list[str] = []
        self._answer: Any = None

    def serve(self, path: Path, until_readable: int) -> None:
        """Answer the server at `path` until it ends or the file descriptor has something to read."""
        while not self._protocol:
            if select.select([until_readable], [], [], CONNECT_INTERVAL)[0]:
                return
            self._connect(path)
        while until_readable not in select.select([until_readable, self._protocol.socket], [], [])[0]:
            try:
                message = self._protocol.recvmsg()
            except (SocketClosed, ConnectionResetError):
                return
            if message == "EXIT":
                return
            self._handle(self._protocol, message)

    def close(self) -> None:
        if self._protocol:
            self._protocol.socket.close()

    def _connect(self, path: Path) -> None:
        connection = socket.socket(socket.AF_UNIX)
        try:
            connection.connect(str(path))
        except OSError:  # not listening yet; if it never can, the program says why
            connection.close()
        else:
            self._protocol = IPIProtocol(connection)

    def _handle(self, protocol: IPIProtocol, message: str) -> None:
        if message == "STATUS":
            protocol.sendmsg(self._status)
        elif message == "INIT":
            _, text = protocol.recvinit()
            self._symbols, self._status = text.tobytes().decode().split(), "READY"
        elif message == "POSDATA":
            cell, _, positions = protocol.recvposdata()
            atoms = self._place(self._symbols, cell, positions)
            forces = atoms.get_forces()  # first, as a DFT code gets the energy on the way
            self._answer, self._status = (atoms.get_potential_energy(), forces), "HAVEDATA"
        elif message == "GETFORCE":
            protocol.sendforce(*self._answer, np.zeros((3, 3)))
            self._status = "READY"
        else:
            raise ValueError(f"unknown i-PI message {message!r}")
