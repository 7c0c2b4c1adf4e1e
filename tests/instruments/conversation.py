"""A link that plays a script written from an instrument's documented bytes."""

import threading
from collections import deque
from contextlib import contextmanager

from instruments.links.link import silence

LATE = object()
"""Among a query's replies: the read times out here, and the rest is still on its way."""


class ScriptedLink:
    """Each step is a message that must be sent next, or a tuple of it and its replies."""

    place = "instrument (script)"

    def __init__(self, steps):
        self.lock = threading.RLock()
        self.steps = deque(step if isinstance(step, tuple) else (step,) for step in steps)
        self._replies = deque()

    def write(self, message):
        assert self.steps, f"sent {message!r} after the end of the script"
        expected, *replies = self.steps.popleft()
        assert message == expected
        self._replies.extend(r.encode("latin-1") if isinstance(r, str) else r for r in replies)

    def read_line(self):
        line = b""
        while not line.endswith(b"\n"):
            line += self.read_bytes(1)
        return line.decode("latin-1").strip("\r\n")

    def read_bytes(self, count):
        data = b""
        while len(data) < count:
            reply = self._replies.popleft() if self._replies else LATE
            if reply is LATE:
                raise silence(self.place, 3)
            wanted = count - len(data)
            data += reply[:wanted]
            if reply[wanted:]:
                self._replies.appendleft(reply[wanted:])
        return data

    def discard_input(self):
        """Drops nothing: the worst case, in which a late reply has not yet arrived."""

    def close(self):
        self._replies.clear()


@contextmanager
def conversation(*steps):
    link = ScriptedLink(steps)
    yield link
    assert not link.steps, f"never sent: {link.steps[0][0]!r}"
