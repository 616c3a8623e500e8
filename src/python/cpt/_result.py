"""A result of the program, with the fields of its JSON as attributes."""
from __future__ import annotations

import html
import json
from fractions import Fraction
from typing import Any

import numpy as np

HEADLINE = ("residual", "margin", "slack", "distance", "value", "lower_bound", "lower", "upper", "reason", "hint")
MOST_DENSE = 10**8
SHOWN_TERMS, SHOWN_VARIABLES = 10, 12


def _array(numbers: list[Any]) -> Any:
    """Of floats; or of fractions, if any number is one."""
    array = np.array(numbers)
    if array.dtype.kind in "UO":
        return np.frompyfunc(Fraction, 1, 1)(np.array(numbers, object))
    return array.astype(float, copy=False)


def _vectors(vectors: list[Any], dim: int) -> Any:
    if not any(isinstance(vector, dict) for vector in vectors):
        return _array(vectors).reshape(len(vectors), dim)
    rows = [t for t, vector in enumerate(vectors) for _ in vector["at"]]
    columns = [i - 1 for vector in vectors for i in vector["at"]]
    values = _array([value for vector in vectors for value in vector["values"]])
    if len(vectors) * dim > MOST_DENSE:
        from scipy.sparse import csr_matrix

        return csr_matrix((values.astype(float), (rows, columns)), (len(vectors), dim))
    dense = np.zeros((len(vectors), dim), values.dtype)
    dense[rows, columns] = values
    return dense


class Result:
    """`weights`, `vectors` (a row for each term) and `witness` are arrays. Variables in a certificate count from 1."""

    verdict: str
    weights: Any
    vectors: Any

    def __init__(self, fields: dict[str, Any]) -> None:
        self._fields = fields
        self.__dict__.update(fields)
        self.__dict__.update({name: _array(fields[name]) for name in ("weights", "witness") if name in fields})
        if "vectors" in fields:
            self.vectors = _vectors(fields["vectors"], fields["dim"])

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(f"a result with the verdict {self.__dict__.get('verdict')} has no field '{name}'")

    def json(self) -> str:
        """As the command line writes it, for `cpt verify`."""
        return json.dumps(self._fields)

    def _headline(self) -> str:
        facts = [f"{len(self.weights)} term{'s' * (len(self.weights) != 1)}"] if "weights" in self._fields else []
        facts += [f"{name.replace('_', ' ')} {self._fields[name]}" for name in HEADLINE if name in self._fields]
        return f"{self.verdict}: {', '.join(facts)}" if facts else self.verdict

    def __repr__(self) -> str:
        return f"<cpt.Result {self._headline()}>"

    def _repr_html_(self) -> str:
        def row(tag: str, cells: list[Any]) -> str:
            shown = (f"{cell:.5g}" if isinstance(cell, float) else str(cell) for cell in cells)
            return "<tr>" + "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in shown) + "</tr>"

        page = f"<p><b>{html.escape(self._headline())}</b></p>"
        if not self._fields.get("weights"):
            return page
        corner = self.vectors[:SHOWN_TERMS, :SHOWN_VARIABLES]
        corner = corner.toarray() if hasattr(corner, "toarray") else corner
        names = self._fields.get("labels") or [f"v{i + 1}" for i in range(corner.shape[1])]
        rows = [row("td", [weight, *vector]) for weight, vector in zip(self.weights, corner)]
        note = "Rounded." if corner.dtype == float else "Exact."
        note += f" Of {self.vectors.shape[0]} × {self.vectors.shape[1]}." if corner.shape != self.vectors.shape else ""
        return f"{page}<table>{row('th', ['weight', *names[:SHOWN_VARIABLES]])}{''.join(rows)}</table><p>{note}</p>"
