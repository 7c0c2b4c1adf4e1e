"""A link through pyserial: a device name such as COM5, or a URL such as socket://host:port."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import serial

from instruments.links.link import MAX_LINE, QUIET, Port, silence, unreachable


class SerialLink:
    def __init__(self, place: str, port: Port) -> None:
        self.place, self.lock = place, threading.RLock()
        self._port = port
        self._opening = threading.Lock()
        self._serial: serial.Serial | None = None

    def write(self, message: str) -> None:
        with self._opened() as line:
            line.write(message.encode("ascii") + b"\n")

    def read_line(self) -> str:
        end = self._port.line_end.encode()
        with self._opened() as line:
            data = line.read_until(end, MAX_LINE)
        if not data.endswith(end):  # on a timeout pyserial returns what it has
            raise silence(self.place, self._port.timeout)
        return data.decode("latin-1").strip("\r\n")

    def read_bytes(self, count: int) -> bytes:
        with self._opened() as line:
            data = line.read(count)
        if len(data) < count:
            raise silence(self.place, self._port.timeout)
        return data

    def discard_input(self) -> None:
        give_up = time.monotonic() + self._port.timeout
        with self._opened() as line:
            time.sleep(QUIET)
            while line.in_waiting and time.monotonic() < give_up:
                line.read(line.in_waiting)
                if not line.in_waiting:
                    time.sleep(QUIET)

    def close(self) -> None:
        line, self._serial = self._serial, None
        if line is not None:
            with suppress(Exception):
                line.close()

    @contextmanager
    def _opened(self) -> Iterator[serial.Serial]:
        try:
            with self._opening:
                line = self._serial = self._serial or self._open()
            yield line
        except Exception as error:  # a port closed by another thread raises anything
            self.close()
            raise unreachable(self.place, error) from error

    def _open(self) -> serial.Serial:
        port = self._port
        return serial.serial_for_url(
            port.address,
            baudrate=port.baud,
            xonxoff=port.xon_xoff,
            timeout=port.timeout,
            write_timeout=port.timeout,
            exclusive=True,
        )
