"""The lines that `verbose` prints."""

import math
import sys
import time
from typing import Any

# At verbose=1, the least time between two lines of one fit: about as fast as they can be read.
_PAUSE_SECONDS = 1.0


class Reporter:
    """Prints the first and last certificate of a fit, and some or all of those between."""

    def __init__(self, name: str, verbose: int) -> None:
        self._name = name
        self._pause = _PAUSE_SECONDS if verbose == 1 else 0
        self._due = -math.inf
        self._line = ""

    def hear(self, pointer: Any, _: object) -> None:
        state = pointer.contents
        gap = "" if math.isnan(state.gap) else f", gap {state.gap:.2g}"
        self._line = (
            f"[lariat] {self._name}: lambda {state.lambda_:.4g}, {state.epochs:.0f} epochs, "
            f"{state.nonzeros} non-zeros, objective {state.objective:.7g}{gap}\n"
        )
        if time.monotonic() >= self._due:
            self.flush()

    def flush(self) -> None:
        if self._line:
            print(self._line, end="", file=sys.stderr, flush=True)
        self._line, self._due = "", time.monotonic() + self._pause
