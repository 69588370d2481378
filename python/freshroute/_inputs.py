"""Paths, dicts, DataFrames and arrays as the planner's inputs. Neither pandas nor NumPy is imported."""

import datetime
import math
import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Protocol, TypeAlias, TypeGuard

from freshroute._errors import InputError
from freshroute._native import Input


class Frame(Protocol):
    """A pandas DataFrame."""

    def itertuples(self) -> Iterable[Any]: ...


class Array(Protocol):
    """A NumPy array."""

    def tolist(self) -> Any: ...


Cell: TypeAlias = str | float | None
Path: TypeAlias = str | os.PathLike[str]
Document: TypeAlias = Path | Mapping[str, Any]
Matrix: TypeAlias = Document | Frame | Array | Sequence[Sequence[float | None]]


def is_frame(value: object) -> TypeGuard[Any]:
    return hasattr(value, "itertuples") and hasattr(value, "columns")


def clock(value: datetime.timedelta) -> str:
    minutes, seconds = divmod(round(value.total_seconds()), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"


def plain(value: Any) -> object:
    """A value that is none of JSON's types, as one that is. The native module calls this on a dict's contents."""
    if is_frame(value):
        raise TypeError('a DataFrame stands only for "customers", or as matrix=; here, give lists and dicts')
    if isinstance(value, datetime.time | datetime.date):
        return str(value)
    if isinstance(value, datetime.timedelta):
        return clock(value)
    if hasattr(value, "to_dict"):
        return value.to_dict()
    if getattr(value, "ndim", 0) > 1:
        # The rows of a numpy.matrix are matrices again; those of its `A` are not.
        return list(getattr(value, "A", value))
    if getattr(value, "ndim", None) == 0 and value.dtype.kind == "f":
        return as_typed(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    if hasattr(value, "__float__"):
        return float(value)
    raise TypeError(f"a value of the type {type(value).__name__} cannot be read; give text, a number, a list or a dict")


def as_typed(number: Any) -> float:
    """A float32 as the decimal that it stands for, so that three loads of 0.1 still fit in 0.3."""
    return float(str(number))


def cell(value: Any) -> Cell:
    if isinstance(value, datetime.timedelta):
        return clock(value)
    if isinstance(value, list | tuple | set | frozenset) or getattr(value, "ndim", 0) > 0:
        # An empty cell would mean that there is no rule, where an empty list of vehicles allows none.
        return "; ".join(sorted(map(str, value)) if isinstance(value, set | frozenset) else map(str, value)) or "[]"
    if isinstance(value, float):
        return None if value == math.inf else value
    # A whole number goes as text, since a long id would lose digits as a float.
    return str(value)


def column(series: Any) -> list[Cell]:
    is_narrow = series.dtype.kind == "f" and getattr(series.dtype, "itemsize", 8) < 8
    values = map(as_typed, series.to_numpy(dtype="float32", na_value=0)) if is_narrow else series
    return [None if is_missing else cell(value) for value, is_missing in zip(values, series.isna(), strict=True)]


def columns(frame: Any) -> list[list[Cell]]:
    """Each with its heading first."""
    return [[cell(heading), *column(series)] for heading, series in frame.items()]


def sheet(name: str, frame: Any) -> Input:
    # An index with a name is a column that was set aside, such as the id.
    levels = [level for level in frame.index.names if level is not None and level not in frame.columns]
    return Input.table(name, list(zip(*columns(frame.reset_index(levels) if levels else frame), strict=True)))


def is_labelled(axis: Any) -> bool:
    return type(axis).__name__ != "RangeIndex" or axis.name is not None or list(axis) != list(range(len(axis)))


def labelled_matrix(frame: Any) -> Input:
    cells: list[list[Cell]] = [[math.inf if one is None else one for one in each] for each in columns(frame)]
    if is_labelled(frame.index):
        cells.insert(0, [None, *column(frame.index)])
    else:
        cells.insert(0, [None, *map(cell, frame.columns)] + [None] * (len(frame) - len(frame.columns)))
    rows = list(zip(*cells, strict=False))
    return Input.table("matrix", rows if is_labelled(frame.columns) else rows[1:])


def document(name: str, value: object) -> Input:
    """A path, a dict of the file's JSON, or a DataFrame of the sheet's columns. Messages call the last two `name`."""
    if isinstance(value, str | os.PathLike):
        return Input.file(value)
    if isinstance(value, Mapping):
        return Input.json(name, value)
    if is_frame(value):
        return sheet(name, value)
    raise InputError(f"{name} is of the type {type(value).__name__}; give a path, a dict or a DataFrame", name)


def message(name: str, value: object) -> Input:
    """A manifest or a status, as a path or as bytes."""
    if isinstance(value, str | os.PathLike):
        return Input.file(value)
    if isinstance(value, bytes | bytearray | memoryview):
        return Input.message(name, bytes(value))
    raise InputError(f"{name} is of the type {type(value).__name__}; give a path or bytes", name)


def matrix(value: Any) -> Input:
    if isinstance(value, str | os.PathLike | Mapping):
        return document("matrix", value)
    if is_frame(value):
        if is_labelled(value.index) or is_labelled(value.columns):
            return labelled_matrix(value)
        value = value.to_numpy(dtype=object, na_value=None)
    try:
        rows: Any = plain(value) if hasattr(value, "tolist") else value
        return Input.matrix("matrix", (row.tolist() if hasattr(row, "tolist") else row for row in rows))
    except TypeError as error:
        raise InputError("matrix is not a square of numbers; give a row of minutes for each place", "matrix") from error
