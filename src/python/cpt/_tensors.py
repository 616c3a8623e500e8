"""What users hold, as files that the program reads with no digit lost."""
from __future__ import annotations

import json
import math
import numbers
import os
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np

from ._result import Result

WHOLE_DOUBLES = 2**53


def _entry(value: Any) -> Any:
    """For JSON, in which a number is a double and a string is exact."""
    if isinstance(value, np.ndarray):
        return _entry(value.tolist())
    if isinstance(value, (list, tuple)):
        return [_entry(item) for item in value]
    if isinstance(value, (str, Decimal)):
        return str(value)
    if isinstance(value, np.bool_):
        return int(value)
    if isinstance(value, numbers.Rational):
        return f"{int(value.numerator)}/{int(value.denominator)}"
    if value is None or isinstance(value, (float, np.floating)) and math.isnan(value):
        return "?"
    if isinstance(value, (float, np.floating)) and math.isfinite(value):
        return float(value) if float(value) == value else "{}/{}".format(*value.as_integer_ratio())
    raise TypeError(f"an entry must be a finite real number, not {value!r}")


def _write_sparse(matrix: Any, path: Path, exact: bool) -> None:
    entries = matrix.tocoo(copy=True)
    entries.sum_duplicates()
    if entries.dtype.kind not in "biuf":
        raise TypeError(f"the entries must be real numbers, not {entries.dtype}")
    values = (entries.data.astype(int) if entries.dtype.kind == "b" else entries.data).tolist()
    spelled = map(Decimal, values) if exact else values  # all of a double's digits, or those that tell it apart
    with path.open("w", encoding="ascii") as file:
        print("%%MatrixMarket matrix coordinate real general", file=file)
        print(*entries.shape, len(values), file=file)
        lines = zip(entries.row.tolist(), entries.col.tolist(), spelled)
        file.writelines(f"{i + 1} {j + 1} {x}\n" for i, j, x in lines)


def _is_doubles(array: Any) -> bool:
    if array.dtype.kind in "iu":
        return array.size == 0 or -WHOLE_DOUBLES <= int(array.min()) and int(array.max()) <= WHOLE_DOUBLES
    return bool(array.dtype.kind == "b" or array.dtype.kind == "f" and array.dtype.itemsize <= 8)


def as_file(tensor: Any, stem: Path, exact: bool, has_holes: bool) -> str:
    """Its path, if it is one; or else that of a new file. With `has_holes`, NaN is unknown."""
    if isinstance(tensor, (str, os.PathLike)):
        return os.path.join(os.curdir, "-") if tensor == "-" else str(os.fspath(tensor))
    path = stem.with_suffix(".json")
    if isinstance(tensor, Result):
        path.write_text(tensor.json(), encoding="utf-8")
    elif hasattr(tensor, "tocoo") and not (has_holes and np.isnan(tensor.tocoo().data).any()):
        _write_sparse(tensor, path := stem.with_suffix(".mtx"), exact)
    elif isinstance(tensor, (list, tuple, np.ma.MaskedArray)):
        path.write_text(json.dumps(_entry(tensor)), encoding="ascii")
    elif (array := np.asarray(tensor.toarray() if hasattr(tensor, "tocoo") else tensor)).ndim == 0:
        raise TypeError(f"a tensor must be an array, nested lists or a path, not a {type(tensor).__name__}")
    elif _is_doubles(array) and not (has_holes and np.isnan(array).any()):
        np.save(path := stem.with_suffix(".npy"), array.astype(float, copy=False))
    else:
        path.write_text(json.dumps(_entry(array)), encoding="ascii")
    return str(path)
