"""What is wrong with some tables. One mistake gives one message, however many cells show it."""

from collections.abc import Hashable, Sequence

from lotwise_core.errors import InputError

_MOST_NAMED = 12
_MOST_PLACES = 3


class Faults:
    def __init__(self) -> None:
        self._by_topic: dict[Hashable, tuple[str, list[str]]] = {}

    def __len__(self) -> int:
        return len(self._by_topic)

    def add(self, place: str, cause: str, topic: Hashable = None) -> None:
        """Faults with one `topic` have one remedy. Only the first is spelt out."""
        message = f"{place}: {cause}" if place else cause
        self._by_topic.setdefault(topic or message, (message, []))[1].append(place)

    def raise_any(self) -> None:
        if self._by_topic:
            raise InputError([message + _likewise(places[1:]) for message, places in self._by_topic.values()])


def listed(names: Sequence[str]) -> str:
    return ", ".join(names[:_MOST_NAMED]) + (f" and {len(names) - _MOST_NAMED:,} more" if names[_MOST_NAMED:] else "")


def _likewise(places: list[str]) -> str:
    more = f"; and {len(places) - _MOST_PLACES:,} more" if places[_MOST_PLACES:] else ""
    return f" (likewise {'; '.join(places[:_MOST_PLACES])}{more})" if places else ""
