from contextlib import suppress
from datetime import datetime, timedelta

import pandas as pd
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.tables.support import LOG, PARTS, READINGS, left_out, read, read_file, reads_back
from xlrel.errors import XlrelError
from xlrel.tables.named import read_named
from xlrel.tables.numbers import read_amount
from xlrel.tables.reading import read_table

seeded = settings(max_examples=200, derandomize=True, deadline=None, database=None)
FAMILIAR = ["A", "a", "B", "", "-", "Total", "#N/A", "1.234", "1,5", "0.5", "8%", "Rp 5", "12 mm", "2:30", "yes"]
FAMILIAR += ["01/02/2020", "25/03/20 10:00", "2020-01-01", "40042", "1986", "Tag", "Date", "mm", None]
cells = st.one_of(
    st.sampled_from(FAMILIAR),
    st.sampled_from(FAMILIAR),
    st.text("0123456789.,:/-+ %eE()Tam$", max_size=12),
    st.one_of(st.text(), st.floats(), st.integers(), st.booleans(), st.datetimes(), st.times(), st.timedeltas()),
)
TABLES = [
    (LOG, ["Tag", "Date", "Time", "Cost", "Downtime (min)"]),
    (READINGS, ["Location", "Date", "Point 1 (mm)", "Point 2"]),
    (PARTS, ["Part", "Efficiency (%)", "Shape", "Insulated"]),
]


@seeded
@given(st.sampled_from(TABLES), st.lists(st.lists(cells, max_size=6), max_size=6), st.lists(cells, max_size=2))
def test_any_cells_are_refused_or_are_accounted_for_and_read_back(table, rows, more_headers):
    spec, header = table
    try:
        found = read_table(spec, [header + more_headers, *rows], {})
    except XlrelError:
        return
    reads_back(found, {})


@seeded
@given(st.one_of(st.sampled_from([field.key for field in LOG.fields + PARTS.fields]), cells), cells)
def test_any_pair_raises_only_xlrel_error(name, cell):
    with suppress(XlrelError):
        assert len(read_named([(name, cell)], PARTS.fields[1:] + LOG.fields[3:])) == 11


@seeded
@given(st.sampled_from([b"", b"Tag,Date\n", b"PK\x03\x04", b"\xff\xfe", b"<table>", b"sep="]), st.binary(max_size=60))
def test_any_bytes_raise_only_xlrel_error(tmp_path_factory, start, rest):
    with suppress(XlrelError):
        assert read_file(LOG, tmp_path_factory.getbasetemp() / "bytes.csv", start + rest).rows_read


@seeded
@given(st.integers(-(10**13), 10**13), st.sampled_from([",.", ".,", " ,", "'."]))
def test_amounts_round_trip(cents, marks):
    assert read_amount(f"{cents / 100:,.2f}".translate(str.maketrans(",.", marks))) == cents / 100


@seeded
@given(
    st.lists(st.integers(0, 10**9).map(lambda seconds: datetime(1995, 1, 1) + timedelta(seconds=seconds)), max_size=8),
    st.sampled_from(["%d/%m/%Y", "%m/%d/%Y", "%m/%d/%y", "%d.%m.%y", "%b %d, %Y"]),
    st.randoms(),
)
def test_dates_are_right_in_any_row_order_or_else_refused(days, form, random):
    random.shuffle(days)
    try:
        table = read(LOG, [["Tag", "Date"], *[["A", day.strftime(f"{form} %I:%M:%S %p")] for day in days]])
    except XlrelError as error:
        assert "date_order" in str(error)
    else:
        assert (table.frame.start.tolist(), left_out(table)) == (list(map(pd.Timestamp, days)), {})
