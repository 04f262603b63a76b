"""A small table of numbers in a text file, as a person types it or a spreadsheet saves it."""

from __future__ import annotations

import csv
import re
import unicodedata

import numpy as np

MAX_BYTES = 1 << 26

_PLAIN = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_NUMERIC = re.compile(r"[-+]?[.,]?\d[\d.,]*(?:[eE][-+]?\d+)?(?:/[\d.,]+)?%?")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}(?:,\d{3})+")
_GROUPED_BY_POINTS = re.compile(r"[-+]?[1-9]\d{0,2}(?:\.\d{3})+,\d+")
_MEANT_AS_NUMBER = re.compile(r"^[-+.(]*\d[^x]*$|\d[.,]\d|^#|^[-+]?(nan|inf|infinity|n/?a)$", re.IGNORECASE)
_LOOK_ALIKES = str.maketrans("\u2212\u2013\u2044\u201c\u201d[]{}", '--/""    ', "\ufeff\u200b\x1a")

Row = tuple[int, list[str]]  # a line's number and its cells


def _decode(data: bytes) -> str:
    if data[:4] in (b"\xff\xfe\0\0", b"\0\0\xfe\xff"):
        return data.decode("utf-32", "replace")
    if data[:2] in (b"\xff\xfe", b"\xfe\xff"):
        return data.decode("utf-16", "replace")
    if b"\0" in data[:2]:
        return data.decode("utf-16-le" if data[0] else "utf-16-be", "replace")
    try:
        return data.decode()
    except UnicodeDecodeError:  # digits are the same in every code page
        return data.decode("cp1252", "replace")


def _lines(text: str) -> list[tuple[int, str]]:
    """Those that hold anything. A semicolon between lists of numbers ends a row, as in MATLAB."""
    text = unicodedata.normalize("NFKC", text)
    lines = []
    for number, line in enumerate(text.splitlines(), 1):
        line = re.sub(r"(?:^|\s)(?:#(?![A-Z/0]+[!?]|N/A)|//|%\s).*|^sep=.$|^```.*", "", line)
        line = re.sub(r"[]}]\s*,?\s*[\[{]", "\n", line).translate(_LOOK_ALIKES)
        if re.search(r"\d,? +[-+]?\d|,[^;]*,", line.split(";")[0]) and '"' not in line:
            line = line.replace(";", "\n")
        lines += [(number, part) for part in line.split("\n") if part.strip(' \t,;|"')]
    return lines


def _separator(lines: list[str]) -> str:
    """Judged by the lines that are mostly numbers, so that a title has no say."""
    numeric = [line for line in lines if not re.search(r"[^\W\d_]{2}", line)] or lines[-1:]
    text = "\n".join(re.sub(r'"[^"]*"', "0", line).strip() for line in numeric)
    cells = text.split()
    if ";" in text or "|" in text:
        return ";" if ";" in text else "|"
    if "," in text and not (
        len(cells) > len(numeric) and all(re.fullmatch(r"[^,]+(,[^,]+)?", c) for c in cells)
    ):
        return ","
    return "\t" if "\t" in text and not re.search(r"\d +[-+]?\d", text) else " "


def _cells(line: str, separator: str) -> list[str]:
    if separator == " ":
        cells = line.split()
    else:
        line = re.sub("\t+", "\t", line) if separator == "\t" and " " in line else line
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    cells = [cell.strip(" \t\"'=") for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _is_number(cell: str) -> bool:
    return bool(_NUMERIC.fullmatch(cell))


def _body(rows: list[Row]) -> list[Row]:
    """Without title, headings, row labels and empty margins. What might be a mistyped number stays."""
    width = len(rows[-1][1])
    while len(rows) > 1:
        cells = rows[0][1]
        words = [cell for cell in cells if cell and not _is_number(cell)]
        if cells in (["", *map(str, range(first, first + width - 1))] for first in (0, 1)) and rows[1][1][0]:
            return [(number, cells[1:]) for number, cells in rows[1:]]  # numbered as pandas and R do
        lettered = any(re.search(r"[^\W\d_]", word) for word in words)
        if any(map(_is_number, cells)) and (not lettered or (len(words) == 1 and len(cells) == width)):
            break
        if len(cells) == width and all(_MEANT_AS_NUMBER.search(cell) for cell in cells if cell):
            break
        rows = rows[1:]
    while all(len(cells) > 1 and re.fullmatch(r"|[^\W\d].*", cells[0]) for _, cells in rows):
        if len(rows) == 1 and rows[0][1][0]:
            break
        rows = [(number, cells[1:]) for number, cells in rows]
    return rows


def _check_commas(rows: list[Row], bare_commas: bool) -> bool:
    """Whether the commas inside cells are decimal ones. `bare_commas`: they were taken as separators."""
    if bare_commas and all(len(cells) == 2 and cells[1].isdigit() for _, cells in rows):
        number, cells = rows[0]
        if not any("." in cells[0] for _, cells in rows) and any(len(cells[1]) > 1 for _, cells in rows):
            raise ValueError(
                f"line {number}: {','.join(cells)} may be one number or two; "
                "write decimal points, or put spaces in place of the commas"
            )
    marked = [(number, cell) for number, cells in rows for cell in cells if "," in cell]
    pointed = any("." in cell for _, cells in rows for cell in cells)
    if marked and not pointed and all(_GROUPED.fullmatch(cell) for _, cell in marked):
        number, cell = marked[0]
        raise ValueError(
            f"line {number}: the comma in {cell} may mark thousands or decimals; "
            "leave it out, or write a decimal point"
        )
    return not all(_GROUPED.fullmatch(cell.split(".")[0]) for _, cell in marked)


def _number(cell: str, line: int, decimal_comma: bool) -> float:
    if decimal_comma and _GROUPED_BY_POINTS.fullmatch(cell):
        cell = cell.replace(".", "")
    if decimal_comma and "." in cell:
        raise ValueError(f"line {line}: {cell} has a point, but other numbers have decimal commas")
    text = cell.replace(",", "." if decimal_comma else "")
    if not (found := re.fullmatch(rf"({_PLAIN})(?:/({_PLAIN}))?(%?)", text)) or float(found[2] or 1) == 0:
        raise ValueError(f"line {line}: {f'{cell[:40]!r} is not a number' if cell else 'a cell is empty'}")
    return float(found[1]) / float(found[2] or 1) / (100 if found[3] else 1)


def parse_table(data: bytes) -> np.ndarray:
    text = _decode(data)
    if "\0" in text or data.startswith(b"PK\3\4"):
        raise ValueError("it is neither an image nor text; save a spreadsheet as CSV")
    if not (lines := _lines(text)):
        raise ValueError("it holds no numbers")
    separator = _separator([line for _, line in lines])
    rows = _body([(number, cells) for number, line in lines if (cells := _cells(line, separator))])
    decimal_comma = _check_commas(rows, separator == "," and ", " not in text)
    table = [[_number(cell, number, decimal_comma) for cell in cells] for number, cells in rows]
    for number, cells in rows:
        if len(cells) != len(table[0]):
            raise ValueError(
                f"line {number} has {len(cells)} numbers, but line {rows[0][0]} has {len(table[0])}"
            )
    return np.array(table)


def read_table(path: str) -> np.ndarray:
    with open(path, "rb") as file:
        data = file.read(MAX_BYTES + 1)
    try:
        if len(data) > MAX_BYTES:
            raise ValueError(f"it is no image, and text may have at most {MAX_BYTES >> 20} MiB")
        return parse_table(data)
    except (ValueError, csv.Error) as error:
        raise ValueError(f"{path}: {error}") from None
