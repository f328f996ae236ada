"""The reader of work-order logs, which several studies share. ``read_history`` takes the steps in order."""

from xlrel.studies.work_orders.history import History, read_history, tag_order
from xlrel.studies.work_orders.inputs import FIT_SETTINGS, LOG_SETTINGS, WORK_ORDERS
from xlrel.studies.work_orders.orders import as_hours

__all__ = ["FIT_SETTINGS", "LOG_SETTINGS", "WORK_ORDERS", "History", "as_hours", "read_history", "tag_order"]
