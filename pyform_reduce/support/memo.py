"""What a process remembers from one amplitude to the next."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from threading import Lock
from typing import Generic, TypeVar

K = TypeVar("K", bound=Hashable)
V = TypeVar("V")


class Memo(Generic[K, V]):
    """Forgets the entries used least recently once their weights pass a capacity. Threads may share it."""

    def __init__(self, capacity: int) -> None:
        self._capacity = capacity
        self._entries: dict[K, tuple[V, int]] = {}
        self._weight = 0
        self._lock = Lock()

    def find(self, key: K) -> V | None:
        with self._lock:
            entry = self._entries.pop(key, None)
            if entry is None:
                return None
            self._entries[key] = entry
            return entry[0]

    def keep(self, key: K, value: V, weight: int = 1) -> None:
        with self._lock:
            if key not in self._entries:
                self._entries[key] = value, weight
                self._weight += weight
            while self._weight > self._capacity and self._entries:
                self._weight -= self._entries.pop(next(iter(self._entries)))[1]

    def get(self, key: K, make: Callable[[], V]) -> V:
        value = self.find(key)
        if value is None:
            self.keep(key, value := make())
        return value
