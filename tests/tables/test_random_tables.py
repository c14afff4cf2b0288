"""Random tables, written as people save them, read back as the numbers and labels that went in."""

import csv
import io
import random
from decimal import Decimal

import numpy as np
import openpyxl
import pytest
import xlwt
from odf import opendocument, table, text

from cge_models.errors import Problems, fold
from cge_models.tables.read import read_file
from cge_models.tables.records import Records
from cge_models.tables.sam import read_sam_file, sam_sheet
from cge_models.tables.write import write_table

LABELS = ["NA", "null", "Énergie", "pêche", "s-i", "Rest of world", "1", "2", "2020", "a.b", "oil, gas", "x;y", "TRUE"]
FORMS = ["csv"] * 5 + ["xlsx", "xlsm", "xls", "ods"]


class Habits:
    """One person's way of writing a table."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.form = self.random.choice(FORMS)
        self.mark, self.gap = self.random.choice([(".", ","), (".", ""), (".", "'"), (",", "."), (",", "\u00a0")])

    def maybe(self):
        return self.random.random() < 0.5

    def amount(self):
        size = self.random.choice([0, 1, 100, 10**4, 10**6, 10**9])
        return Decimal(self.random.randint(-size // 5, size)) / self.random.choice([1, 100, 1000])

    def number(self, amount, *, as_text=False):
        if self.form != "csv" and not as_text and self.maybe():
            return float(amount)
        if not amount:
            return self.random.choice(["0", "-", "\u2013"])
        percent = "%" if self.random.random() < 0.1 else ""
        digits = f"{abs(amount) * (100 if percent else 1):,f}".translate({44: self.gap, 46: self.mark}) + percent
        return self.random.choice(["{}", " {} "] if amount > 0 else ["-{}", "({})"]).format(digits)

    def label(self, label):
        if label.isdigit() and self.form != "csv" and self.maybe():
            return float(label)
        return self.random.choice([label, label.upper(), f" {label}  ", fold(label)])

    def shuffled(self, items):
        return self.random.sample(list(items), len(items))

    def save(self, folder, header, body):
        for _ in range(self.random.randint(0, 2)):
            body.insert(self.random.randint(0, len(body)), [])
        rows = [["Accounts of Ruritania, 2019"], []] * self.maybe() + [header, *body]
        rows += [[], ["Source: our own estimates; revised"]] * self.maybe()
        if self.maybe():
            rows = [["", *row] for row in rows]
        path = folder / f"table.{self.form}"
        {"csv": self.save_csv, "xls": save_xls, "ods": save_ods}.get(self.form, save_xlsx)(path, rows)
        return path

    def save_csv(self, path, rows):
        file = io.StringIO()
        ending = self.random.choice(["\n", "\r\n", "\r"])
        csv.writer(file, delimiter=self.random.choice(",;\t"), lineterminator=ending).writerows(rows)
        path.write_bytes(
            file.getvalue().encode(self.random.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]))
        )


def filled(rows):
    return [(r, c, cell) for r, row in enumerate(rows) for c, cell in enumerate(row) if cell != ""]


def save_xlsx(path, rows):
    book = openpyxl.Workbook()
    for r, c, cell in filled(rows):
        book.active.cell(r + 1, c + 1, cell)
    book.save(path)


def save_xls(path, rows):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet1")
    for r, c, cell in filled(rows):
        sheet.write(r, c, cell)
    book.save(path)


def save_ods(path, rows):
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Sheet1")
    for row in rows:
        sheet.addElement(line := table.TableRow())
        for cell in row or [""]:
            about = {"valuetype": "float", "value": cell} if isinstance(cell, float) else {"valuetype": "string"}
            line.addElement(element := table.TableCell(**about if cell != "" else {}))
            if cell != "":
                element.addElement(text.P(text=str(cell)))
    book.spreadsheet.addElement(sheet)
    book.save(str(path))


# One cell shows the decimal mark, as in any real table. Tables without one are in test_figures.py.
WITNESS = Decimal("0.5")


@pytest.mark.parametrize("seed", range(150))
def test_sam(tmp_path, seed):
    habits = Habits(seed)
    labels = habits.random.sample(LABELS, habits.random.randint(3, len(LABELS)))
    cells = {(row, column): habits.amount() for row in labels for column in labels}
    cells[labels[0], labels[0]] = WITNESS
    written = {key: habits.number(amount, as_text=amount is WITNESS) for key, amount in cells.items()}
    written[labels[0], labels[0]] = f"0{habits.mark}5"
    across, described, totals = habits.shuffled(labels), habits.maybe(), habits.maybe()
    receipts = {row: sum(cells[row, column] for column in labels) for row in labels}
    payments = {column: sum(cells[row, column] for row in labels) for column in labels}
    header = [""] * described + ["", *map(habits.label, across)] + ["Total", "Check"] * totals
    body = [
        [f"The account {row}"] * described
        + [habits.label(row), *(written[row, column] for column in across)]
        + [habits.number(receipts[row]), habits.number(receipts[row] - payments[row])] * totals
        for row in labels
    ]
    body += [[""] * described + ["TOTAL", *(habits.number(payments[column]) for column in across)]] * totals
    sam = read_sam_file(habits.save(tmp_path, header, body))
    assert list(map(fold, sam.accounts)) == list(map(fold, labels))
    assert sam.values.tolist() == [[float(cells[row, column]) for column in labels] for row in labels]
    assert all("code page" in note for note in sam.notes)


@pytest.mark.parametrize("seed", range(150))
def test_records(tmp_path, seed):
    habits = Habits(seed)
    labels = habits.random.choices(LABELS, k=habits.random.randint(2, 20))
    amounts, rates = [WITNESS, *(habits.amount() for _ in labels[1:])], [habits.amount() for _ in labels]
    columns = {
        "sector": [*map(habits.label, labels), "Total"],
        "Gross value": [f"0{habits.mark}5", *map(habits.number, amounts[1:]), habits.number(sum(amounts))],
        "rate": [*map(habits.number, rates), ""],
        "Notes": [*habits.random.choices(["", "revised, see 3.1", 'a "guess"'], k=len(labels)), ""],
    }
    order = habits.shuffled(columns)
    body = [[columns[name][r] for name in order] for r in range(len(labels) + habits.maybe())]
    (grid,) = read_file(habits.save(tmp_path, list(map(habits.label, order)), body))
    records, problems = Records(grid, ["sector", "gross_value"], ["rate"], ["gross_value", "rate"]), Problems()
    assert list(map(fold, records.text("sector"))) == list(map(fold, labels))
    assert records.numbers("gross_value", problems).tolist() == list(map(float, amounts))
    assert records.numbers("rate", problems).tolist() == list(map(float, rates))
    assert not problems.lines
    assert all("code page" in note for note in records.notes)


@pytest.mark.parametrize("name", ["sam.csv", "sam.xlsx"])
def test_what_we_write_reads_back_to_the_last_bit(tmp_path, name):
    labels = [*LABELS, "=1+1", "-x", "@y", "01.10", "農業"]
    generator = np.random.default_rng(0)
    values = generator.normal(size=(len(labels),) * 2) * 10.0 ** generator.integers(-20, 20, (len(labels),) * 2)
    write_table(tmp_path / name, sam_sheet(labels, values))
    sam = read_sam_file(tmp_path / name)
    assert (list(sam.accounts), sam.values.tolist(), sam.notes) == (labels, values.tolist(), ())
