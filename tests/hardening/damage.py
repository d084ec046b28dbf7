"""Seeded damage to a file, as slips of the hand and of Excel would do it, and worse."""

import copy
import csv
import datetime
import io
import zipfile

from openpyxl import Workbook
from ruamel.yaml import YAML

NUMBERS = [0, "-0", -1, 1, 2, 3, 0.5, 0.001, 0.1, 1e-9, 1e-320, 7, 24, 100, 200, 1000, 1e6, 1e308, "1e999"]
WORDS = [
    *("nan", ".inf", "NO", "true", "null", "~", "007", "1.10", "=1+1", "1,5", "1,234", "1_0", "²", "٣"),
    *("24:00", "00:00", "25:61", "1/2", "31.02.2024", "0001-01-01", "9999-12-31", "saturated", "both"),
    *("{0}", "%s", "<b>", "a.b", "../x", "Ёж", "a\nb", "a\tb", '"', "\x7f", "\u2028"),
    *("", " ", "9" * 30, "9" * 5000, "x" * 300),
]
SHAPES = [None, [], {}, [[]], [None], {"a": 1}, [{"a": []}], [1, 2], True]
CELLS = [datetime.datetime(2024, 3, 1, 8), datetime.time(8), datetime.timedelta(2), True, 1e300, 0.1 + 0.2]
MARKS = [*"[]{}:,-#&*!|>'\"%@`\t\n\r;\\\x00", ": ", "- ", "? ", "<<: ", "!!", "%YAML 1.3\n---\n", '"\\ud800"']


def damaged(content, chance):
    """`content` is a document's data or a CSV text."""
    if isinstance(content, dict):
        data = _document(content, chance)
    else:
        data = _table([*csv.reader(content.splitlines())], chance)
    return _bytes(data, chance) if chance.random() < 0.15 else data


def _odd(chance, neighbours):
    """Mostly what is nearly right, since that gets past the first checks."""
    return chance.choice(chance.choice([NUMBERS, NUMBERS, WORDS, neighbours]))


def _slots(holder):
    for key in list(holder) if isinstance(holder, dict) else range(len(holder)):
        yield holder, key
        if isinstance(holder[key], dict | list):
            yield from _slots(holder[key])


def _document(content, chance):
    data = copy.deepcopy(content)
    for _ in range(chance.choice([1, 1, 2])):
        slots = list(_slots(data))
        (holder, key), harm = chance.choice(slots), chance.random()
        neighbours = [each[at] for each, at in slots if isinstance(each[at], str)] or WORDS
        if harm < 0.1:
            del holder[key]
        elif harm < 0.2:
            holder[key] = copy.deepcopy(chance.choice(SHAPES))
        elif harm < 0.3 and isinstance(holder, list):
            holder.append(copy.deepcopy(holder[key]))
        elif harm < 0.25:
            holder[_odd(chance, neighbours)] = holder.pop(key)
        else:
            holder[key] = _odd(chance, neighbours)
    YAML(typ="safe").dump(data, stream := io.BytesIO())
    return stream.getvalue()


def _table(rows, chance):
    is_workbook = chance.random() < 0.25
    for _ in range(chance.choice([1, 1, 2])):
        row, harm = chance.choice(rows), chance.random()
        column = chance.randrange(len(row))
        if harm < 0.1:
            rows.insert(chance.randrange(len(rows)), row.copy())
        elif harm < 0.2:
            rows = rows[: chance.randrange(1, len(rows) + 1)]
        elif harm < 0.3:
            rows = [each[:column] + each[column + 1 :] or [""] for each in rows]
        elif harm < 0.5 and is_workbook:
            row[column] = chance.choice(CELLS)
        else:
            row[column] = _odd(chance, [cell for each in rows for cell in each])
    if not is_workbook:
        csv.writer(text := io.StringIO(), delimiter=chance.choice(",;\t")).writerows(rows)
        return text.getvalue().encode(chance.choice(["utf-8", "utf-16", "cp1251"]), "replace")
    book = Workbook()
    for row in rows:
        book.active.append(row)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def _bytes(data, chance):
    if data.startswith(b"PK"):  # damage to the packing alone would only ever fail its checksum
        with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(stream := io.BytesIO(), "w") as new:
            for name in old.namelist():
                new.writestr(name, _bytes(old.read(name), chance) if "sheet1" in name else old.read(name))
        return stream.getvalue()
    at = chance.choice([0, *(chance.randrange(len(data) + 1) for _ in range(9))])
    put = chance.choice([chance.choice(MARKS).encode(), chance.randbytes(1), b""])
    return data[:at] + put + data[at + chance.choice([0, 0, 1, 9, len(data)]) :]
