"""How many examples a property-based test tries: all of them with --all-parts, and else a quarter."""

from hypothesis import settings

FULL, QUICK = 100, 25


def examples(count: int, **more: object) -> settings:
    return settings(max_examples=max(1, count * settings().max_examples // FULL), **more)
