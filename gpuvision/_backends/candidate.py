"""A device that a runtime lists, but that has not been tried yet."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum

from .device import Device
from .errors import BackendMissing


class Rank(IntEnum):
    """The order in which the automatic choice tries devices."""

    CUDA = 0
    NAMED_IN_ENVIRONMENT = 1
    DISCRETE_GPU = 2
    INTEGRATED_GPU = 3
    CPU = 4
    EMULATOR = 5


@dataclass
class Candidate:
    id: str
    kind: str
    name: str
    rank: Rank
    start: Callable[[], Device]  # raises BackendMissing
    outcome: Device | BackendMissing | None = None

    def open(self) -> Device | BackendMissing:
        if self.outcome is None:
            try:
                self.outcome = self.start()
            except BackendMissing as failure:
                self.outcome = failure
        return self.outcome
