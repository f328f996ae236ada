"""Inspection histories: how many inspections of each grade a component has had."""

import re

import numpy as np

from xlrel.arrays import Floats, Ints
from xlrel.errors import XlrelError, quoted
from xlrel.integrity.lookup import Table

# Best first. Counts are arrays with a column for each; grade E earns no credit and is not kept.
GRADES = "ABCD"
NO_GRADE = -1
_ENTRY = re.compile(r"(\d{0,4})\s*[X*]?\s*([A-E])[\s,;+/]*")


def parse_inspections(text: str) -> list[int]:
    """The counts of grades A to D.

    >>> parse_inspections("1A 2B"), parse_inspections("c, c, e"), parse_inspections("none")
    ([1, 2, 0, 0], [0, 0, 2, 0], [0, 0, 0, 0])
    """
    written = "" if text.strip().lower() in ("none", "0", "-") else text.strip().upper()
    if len(written) > 200 or _ENTRY.sub("", written):
        raise XlrelError(f"inspections: {quoted(text)} is not a list of counts and grades A to E. Write it as 1A 2B.")
    entries = _ENTRY.findall(written)
    return [sum(int(count or 1) for count, letter in entries if letter == grade) for grade in GRADES]


def describe_inspections(counts: Ints) -> list[str]:
    """Each row as text, such as ``1A 2B``."""
    rows = list(map(tuple, counts.tolist()))
    texts = {row: " ".join(f"{n}{grade}" for n, grade in zip(row, GRADES, strict=True) if n) for row in set(rows)}
    return [texts[row] or "none" for row in rows]


def with_one_more(counts: Ints, grade: Ints) -> Ints:
    """The counts after an inspection of that grade, an index into ``GRADES``, or ``NO_GRADE``."""
    return np.asarray(counts + (grade[:, None] == np.arange(len(GRADES))))


def best_grade(counts: Ints) -> tuple[Ints, Ints]:
    """The best grade held and its count, for a table look-up. With mixed grades, two count as one of the next."""
    carried = counts.copy()
    for grade in (3, 2, 1):
        carried[:, grade - 1] += carried[:, grade] // 2
    # Converting a history of one grade could only lose credit: 6 D would become 1 B, which is worth less.
    held = np.where(((counts > 0).sum(axis=1) > 1)[:, None], carried, counts)
    best = np.argmax(held > 0, axis=1)
    return best, held[np.arange(len(held)), best]


def credited_rows(table: Table, keys: list[tuple[object, ...]], counts: Ints, most: int, best: str = "A") -> Ints:
    """The rows of a damage factor table, for each component's history (down) and each of ``keys`` (across).

    The table credits ``most`` inspections, of grades up to ``best``.
    """
    grade, count = best_grade(counts)
    column = np.minimum(count, most) * len(GRADES) + np.maximum(grade, GRADES.index(best))
    used, position = np.unique(column, return_inverse=True)
    credits = [divmod(each, len(GRADES)) for each in used.tolist()]
    rows = [[table.row(*key, n, GRADES[g] if n else "E") for key in keys] for n, g in credits]
    return np.array(rows, dtype=np.int64).reshape(len(used), len(keys))[position]


def restarted(age: Floats, years: Floats, grade: Ints, when: Floats) -> Floats:
    """The age ``years`` ahead, where an inspection of grade A to C, ``when`` years ahead, sets it back to zero."""
    restarts = ((grade != NO_GRADE) & (grade < GRADES.index("D")))[:, None]
    return np.where(restarts, np.maximum(years - when[:, None], 0), age[:, None] + years)
