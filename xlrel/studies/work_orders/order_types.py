"""Which order types are failures, and which renew the asset."""

import re

from xlrel.errors import XlrelError, quoted, suggestion
from xlrel.studies.study import Settings
from xlrel.studies.work_orders.orders import Orders

_CORRECTIVE = re.compile(
    r"\b(z?pm ?0?1|cm|em|bd|bm|corr\w*|reactive|break ?down|emerg\w*|repair|failure|"
    r"(un|non ?)(planned|scheduled|routine)|korektif|perbaikan|kerusakan|darurat)\b"
)
_PREVENTIVE = re.compile(
    r"\b(z?pm ?0?2|p?pm(?! ?\d)|pdm|cal|prev\w*|predict\w*|insp\w*|calib\w*|failure finding|pencegahan)\b"
)
# These say when the work was done, not why: a planned repair is still a failure.
_PLANNED = re.compile(r"\b(planned|scheduled|routine|overhaul|rutin)\b")


def classify(orders: Orders, settings: Settings) -> None:
    """Add the columns ``failed`` and ``renews``."""
    kinds = orders.frame["order_type"]
    counts = {str(name): count for name, count in sorted(kinds.value_counts().items(), key=str)}
    renewals = _named("renewal_types", settings, counts, orders)
    others = [name for name in counts if name not in renewals]
    if (settings["failure_types"] or "").strip().casefold() == "all":
        failures = others
    elif not (failures := _named("failure_types", settings, counts, orders)):
        failures = _usual_failures(others)
        if any(counts):
            rest = [name for name in others if name not in failures]
            orders.warnings.append(
                f"Order types counted as failures: {_tally(failures, counts)}. Left out: {_tally(rest, counts)}. "
                "If your plant uses them otherwise, give the setting failure_types."
            )
    if both := set(failures) & set(renewals):
        raise XlrelError(
            f"The order type {quoted(min(both))} is in both failure_types and renewal_types. Keep it in one."
        )
    orders.frame = orders.frame.assign(failed=kinds.isin(failures), renews=kinds.isin(renewals))


def _usual_failures(types: list[str]) -> list[str]:
    words = {name: re.sub(r"[\W_]+", " ", name.lower()) for name in types}
    possible = [name for name in types if not _PREVENTIVE.search(words[name])]
    corrective = [name for name in possible if _CORRECTIVE.search(words[name])]
    # An order with no type may well be a failure, and to miss one would overstate life.
    return [
        name for name in possible if name in corrective or not name or not (corrective or _PLANNED.search(words[name]))
    ]


def _named(setting: str, settings: Settings, counts: dict[str, int], orders: Orders) -> list[str]:
    wanted = {
        name.strip().casefold(): name.strip() for name in re.split(r"[,;]", settings[setting] or "") if name.strip()
    }
    found = [name for name in counts if name.casefold() in wanted]
    if unknown := [name for key, name in wanted.items() if key not in map(str.casefold, found)]:
        remedy = (
            suggestion(unknown[0], filter(None, counts))
            if any(counts)
            else "The log has no order types: clear the setting."
        )
        message = f"{setting}: no order has the type {quoted(', '.join(unknown))}. {remedy}"
        if not found:
            raise XlrelError(message)
        orders.warnings.append(message)
    return found


def _tally(names: list[str], counts: dict[str, int]) -> str:
    shown = [f"{name[:30] or 'no type'} ({counts[name]:,})" for name in names[:12]]
    return ", ".join(shown + ["..."] * (len(names) > len(shown))) or "none"
