"""Phrases that the studies' summaries share."""

from collections.abc import Iterable

_LONGEST_NAME = 40


def counted(count: int, noun: str) -> str:
    """A number with its noun.

    >>> counted(1, "asset"), counted(1200, "asset")
    ('1 asset', '1,200 assets')
    """
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(names: Iterable[object], most: int = 8) -> str:
    """Names in a sentence, each kept short.

    >>> listed("ABC"), listed("ABCDE", most=2)
    ('A, B and C', 'A, B and 3 more')
    """
    texts = list(map(str, names))
    shown = [text if len(text) <= _LONGEST_NAME else f"{text[:_LONGEST_NAME]}..." for text in texts[:most]]
    if len(texts) > most:
        shown.append(f"{len(texts) - most:,} more")
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))
