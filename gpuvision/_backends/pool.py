"""Keeps freed blocks for the next call: touching fresh pages costs more than most kernels do."""

from __future__ import annotations

import threading
from collections import deque
from collections.abc import Callable
from typing import Any

# Smaller blocks are cheap to get, and their exact size lets a checker see an access past the end.
SMALLEST_POOLED = 1 << 17


class Lease:
    """A block in use. It returns to its pool when the last reference to the lease goes."""

    def __init__(self, pool: Pool, size: int, block: Any) -> None:
        self._pool = pool
        self._size = size
        self._pooled = size >= SMALLEST_POOLED  # globals may be gone when a cached buffer dies at exit
        self.block = block

    def __del__(self) -> None:
        if self._pooled:
            self._pool.give_back(self._size, self.block)


class Pool:
    """Holds at most `capacity` idle bytes, and drops the longest idle first."""

    def __init__(self, allocate: Callable[[int], Any], capacity: int) -> None:
        self._allocate = allocate
        self._capacity = capacity
        self._lock = threading.Lock()
        self._idle: list[tuple[int, Any]] = []
        self._returned: deque[tuple[int, Any]] = deque()

    def lease(self, size: int) -> Lease:
        if size >= SMALLEST_POOLED:
            granule = 1 << (size.bit_length() - 5)
            size = -(-size // granule) * granule
            with self._lock:
                self._settle()
                fitting = [(held, i) for i, (held, _) in enumerate(self._idle) if size <= held < 2 * size]
                if fitting:
                    return Lease(self, *self._idle.pop(min(fitting)[1]))
                # Blocks that the new one supersedes would otherwise pile up as sizes vary.
                self._idle = [(held, block) for held, block in self._idle if not size // 2 < held < size]
        return Lease(self, size, self._allocate(size))

    def give_back(self, size: int, block: Any) -> None:
        # The garbage collector may call this while the same thread holds the lock, so it never waits.
        self._returned.append((size, block))
        if self._lock.acquire(blocking=False):
            try:
                self._settle()
            finally:
                self._lock.release()

    def empty(self) -> None:
        with self._lock:
            self._returned.clear()
            self._idle = []

    def _settle(self) -> None:
        while self._returned:
            self._idle.append(self._returned.popleft())
        excess = sum(size for size, _ in self._idle) - self._capacity
        while excess > 0:
            excess -= self._idle.pop(0)[0]
