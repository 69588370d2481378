"""Paths, dicts, DataFrames and arrays as the planner's inputs. Neither pandas nor NumPy is imported."""

import datetime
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
    if hasattr(value, "tolist"):
        return list(value) if getattr(value, "ndim", 0) > 1 else value.tolist()
    if hasattr(value, "__float__"):
        return float(value)
    raise TypeError(f"a value of the type {type(value).__name__} cannot be read; give text, a number, a list or a dict")


def cell(value: Any) -> str | float:
    if isinstance(value, datetime.timedelta):
        return clock(value)
    if isinstance(value, list | tuple):
        return "; ".join(map(str, value))
    # A whole number goes as text, since a long id would lose digits as a float.
    return value if isinstance(value, float) else str(value)


def table(name: str, frame: Any, *, with_index: bool) -> Input:
    values, gaps = (part.itertuples(index=False, name=None) for part in (frame, frame.isna()))
    rows: list[list[str | float | None]] = [[cell(heading) for heading in frame.columns]]
    for row, missing in zip(values, gaps, strict=True):
        rows.append([None if is_missing else cell(value) for value, is_missing in zip(row, missing, strict=True)])
    if with_index:
        for level in reversed(range(frame.index.nlevels)):
            labels = frame.index.get_level_values(level)
            for row_cells, label in zip(rows, [labels.name or "", *labels], strict=True):
                row_cells.insert(0, cell(label))
    return Input.table(name, rows)


def document(name: str, value: object) -> Input:
    """A path, a dict of the file's JSON, or a DataFrame of the sheet's columns. Messages call the last two `name`."""
    if isinstance(value, str | os.PathLike):
        return Input.file(value)
    if isinstance(value, Mapping):
        return Input.json(name, value)
    if is_frame(value):
        # An index with a name is a column that was set aside, such as the id.
        levels = value.index.names
        return table(name, value, with_index=all(level is not None and level not in value.columns for level in levels))
    raise InputError(f"{name} is of the type {type(value).__name__}; give a path or a dict", name)


def matrix(value: Any) -> Input:
    if isinstance(value, str | os.PathLike | Mapping):
        return document("matrix", value)
    if is_frame(value):
        counted = list(range(len(value)))
        if list(value.columns) != counted or list(value.index) != counted:
            return table("matrix", value, with_index=list(value.index) != counted)
        value = value.to_numpy()
    try:
        rows: Any = plain(value) if hasattr(value, "tolist") else value
        return Input.matrix("matrix", (row.tolist() if hasattr(row, "tolist") else row for row in rows))
    except TypeError as error:
        raise InputError("matrix is not a square of numbers; give a row of minutes for each place", "matrix") from error
