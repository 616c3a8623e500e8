#!/usr/bin/env python3
"""Rechecks a result of cpt without cpt, in exact arithmetic: recheck.py TENSOR.tns RESULT.json [TOL]

It prints what the evidence proves and exits 0, or says why it does not and exits 1. Figures that the
result states are not trusted: they are computed here. docs/formats.md and docs/trees.md have the rules.
Python 3.9 is all that it needs.
"""
from __future__ import annotations

import json
import sys
from collections import defaultdict
from fractions import Fraction
from functools import reduce
from itertools import combinations_with_replacement
from math import factorial, lcm, prod
from typing import Any, Iterable, Iterator

Index = tuple[int, ...]  # ascending variables from 1: an entry, or a monomial
Poly = dict[Index, Fraction]
SQUARES = {"scale", "domain", "lift", "squares", "multiplier"}
TREE = {"variables", "times", "scale", "matrix", "loads", "capacity", "nodes", "leaves"}


def need(fact: object, complaint: str) -> None:
    if not fact:
        raise ValueError(complaint)


def poly(terms: Iterable[Any]) -> Poly:
    total: Poly = defaultdict(Fraction)
    for monomial, coefficient in terms:
        need(all(type(i) is int and i > 0 for i in monomial), "a variable is not a whole number from 1")
        total[tuple(sorted(monomial))] += Fraction(coefficient)
    return total


def product(factors: Iterable[Fraction]) -> Fraction:
    return reduce(Fraction.__mul__, factors, Fraction(1))


def times(p: Poly, q: Poly) -> Poly:
    return poly((a + b, x * y) for a, x in p.items() for b, y in q.items())


def orderings(index: Index) -> int:
    return factorial(len(index)) // prod(factorial(index.count(i)) for i in set(index))


def scale_of(proof: Any, dim: int) -> dict[int, Fraction]:
    scale = {i: Fraction(s) for i, s in enumerate(proof.get("scale", [1] * dim), 1)}
    need(len(scale) == dim and min(scale.values()) > 0, "a scale needs a positive number for each variable")
    return scale


def principal(entries: Poly, variables: list[int]) -> Poly:
    place = {i: k for k, i in enumerate(variables, 1)}
    need(len(place) == len(variables), "a variable is listed twice")
    return poly(([place[i] for i in index], a) for index, a in entries.items() if all(i in place for i in index))


def own_form(entries: Poly, scale: dict[int, Fraction]) -> Poly:
    return {index: a * orderings(index) * product(scale[i] for i in index) for index, a in entries.items() if a}


def is_semidefinite(rows: list[list[int]]) -> bool:
    previous = 1
    while rows:  # Bareiss's elimination
        (pivot, *top), rest = rows[0], rows[1:]
        if pivot < 0 or pivot == 0 and any(top):
            return False
        rows = [[(pivot * a - r[0] * b) // previous if pivot else a for a, b in zip(r[1:], top)] for r in rest]
        previous = pivot or previous
    return True


def tree_form(tree: Any) -> Poly:
    """The form that a tree proves copositive."""
    need(set(tree) <= TREE, "a tree has an unknown field")
    n, loads, capacity = len(tree["variables"]), tree.get("loads"), tree.get("capacity")
    need([len(row) for row in tree["matrix"]] == list(range(1, n + 1)), "a tree's matrix must be a lower triangle")
    entries: Poly = {(j, i): Fraction(a) for i, row in enumerate(tree["matrix"], 1) for j, a in enumerate(row, 1)}
    common, every = lcm(*(a.denominator for a in entries.values())), range(1, n + 1)
    T = {i: {j: int(entries[min(i, j), max(i, j)] * common) for j in every} for i in every}
    need(all(T[i][i] > 0 for i in every), "a tree's diagonal must be positive")
    friends = {i: {j for j in every if T[i][j] <= 0 or T[i][j] ** 2 < T[i][i] * T[j][j]} for i in every}
    load = dict(enumerate(loads or [], 1))
    need(not load or len(load) == n and all(type(w) is int and 0 <= w < capacity for w in loads), "bad loads")
    need(all(T[i][j] >= 0 or T[i][j] ** 2 * (capacity - load[i]) * (capacity - load[j])
             <= load[i] * load[j] * T[i][i] * T[j][j] for i in load for j in load), "the loads are too small")
    leaves = dict(enumerate(tree.get("leaves", []), 1))
    for leaf in leaves.values():
        need(set(leaf) <= SQUARES | {"variables"} and set(leaf["variables"]) <= set(every), "a bad leaf")
        form = own_form(principal(entries, leaf["variables"]), scale_of(leaf, len(leaf["variables"])))
        need(slack(form, leaf)[0] == 0, "a leaf's squares leave a slack")

    def heaviest_of_each_colour(left: list[int]) -> Iterator[int]:
        while left:
            colour: set[int] = set()
            for i in left:
                colour.update([i] if colour.isdisjoint(friends[i]) else [])
            left = [i for i in left if i not in colour]
            yield max(load[i] for i in colour)

    def closes(word: str, inside: list[int], free: list[int]) -> bool:
        allowed = inside + free
        if word == "c":
            return bool(load and sum(load[i] for i in inside) + sum(heaviest_of_each_colour(free)) <= capacity)
        if word == "p":
            return is_semidefinite([[T[i][j] for j in allowed] for i in allowed])
        if word[0] == "s":
            return set(allowed) <= set(leaves[int(word[1:])]["variables"])
        v = [int(number) for number in word[1:].split(",")]
        slopes = [sum(T[i][j] * x for j, x in zip(inside, v)) for i in allowed]
        is_concave = word[0] == "d" and min(v) < 0 and sum(x * s for x, s in zip(v, slopes)) <= 0
        return len(v) == len(inside) and max(v) > 0 and (is_concave or word[0] == "u" and min(slopes) >= 0)

    waiting: list[tuple[list[int], list[int]]] = [([], list(every))]
    for word in tree["nodes"].split(" "):
        need(waiting, "the tree goes on after its last leaf")
        inside, free = waiting.pop()
        if word.isdigit():
            i = int(word)
            need(i in free, "the tree splits on a variable that is not free")
            waiting += [(inside, [j for j in free if j != i]), (inside + [i], [j for j in free if j in friends[i]])]
        else:
            need(closes(word, inside, free), f"the leaf {word[:30]} does not hold")
    need(not waiting, "the tree is incomplete")
    names, factor = dict(enumerate(tree["variables"], 1)), tree.get("times", [])
    return poly(([names[i], names[j], *factor], c) for (i, j), c in own_form(entries, scale_of(tree, n)).items())


def slack(form: Poly, proof: Any, forbidden: Iterable[Index] = ()) -> tuple[Fraction, list[int]]:
    """The delta for which form + delta (sum of x_i)^m is proven copositive, and the variables of that sum."""
    multiplier, summands = poly(proof.get("multiplier", [])), [tree_form(tree) for tree in proof.get("trees", [])]
    for square in proof.get("squares", []):
        need(set(square) <= {"weight", "times", "poly"} and Fraction(square.get("weight", 1)) >= 0, "a bad square")
        root = poly(square["poly"])
        summands.append(times(poly([(square.get("times", []), square.get("weight", 1))]), times(root, root)))
    variables = sorted({i for p in (form, multiplier, *summands) for monomial in p for i in monomial})
    gauge = poly(([i] * {"simplex": 1, "sphere": 2}[proof.get("domain", "simplex")], 1) for i in variables)
    need(proof.get("lift", 0) >= 0, "the lift is negative")
    for _ in range(proof.get("lift", 0)):
        form = times(form, gauge)
    summands.append(times({**gauge, (): Fraction(-1)}, multiplier))
    rest = poly([*form.items(), *((monomial, -c) for p in summands for monomial, c in p.items())])
    zeros = {frozenset(index) for index in forbidden}
    return -sum((c for m, c in rest.items() if c < 0 and not any(z <= set(m) for z in zeros)), Fraction(0)), variables


class Tensor:
    def __init__(self, path: str) -> None:
        with open(path, encoding="utf-8") as file:
            rows = [words for line in file if (words := line.split("#")[0].split())]
        listed = {tuple(sorted(map(int, words[:-1]))): words[-1] for words in rows}
        self.entries = poly((index, value) for index, value in listed.items() if value != "?")
        self.unknown = {index for index, value in listed.items() if value == "?"}
        self.order, self.dim = len(rows[0]) - 1, max(index[-1] for index in listed)

    def diagonal(self, share: float, filling: Poly) -> dict[int, Fraction]:
        """Each variable's unit to the power m. A share of the largest stands in for one that is not positive."""
        known = {i: self.entries.get((i,) * self.order, Fraction(0)) for i in range(1, self.dim + 1)}
        largest = max(known.values()) if max(known.values()) > 0 else max(abs(a) for a in self.entries.values())
        filled = {i: filling.get((i,) * self.order, d) if (i,) * self.order in self.unknown else d
                  for i, d in known.items()}
        return {i: d if d > 0 else Fraction(share) * (largest or 1) for i, d in filled.items()}

    def sum_of(self, result: Any) -> Poly:
        need(len(result["weights"]) == len(result["vectors"]), "the weights and the vectors differ in number")
        total: Poly = defaultdict(Fraction)
        for weight, vector in zip(map(Fraction, result["weights"]), result["vectors"]):
            pairs = zip(vector["at"], vector["values"]) if isinstance(vector, dict) else enumerate(vector, 1)
            x = {i: Fraction(component) for i, component in pairs if Fraction(component)}
            need(weight >= 0 and all(1 <= i <= self.dim and c > 0 for i, c in x.items()), "a term is not nonnegative")
            for index in combinations_with_replacement(sorted(x), self.order):
                total[index] += weight * product(x[i] for i in index)
        return total

    def separator(self, proof: Any) -> tuple[Poly, Fraction]:
        """The form that is proven copositive, and how far below 0 it is on the tensor."""
        need(set(proof) <= SQUARES | {"form", "trees"}, "the certificate has an unknown field")
        form, scale = poly(proof["form"]), scale_of(proof, self.dim)
        need(all(len(monomial) == self.order for monomial in form), "the form's degree is not the order")
        delta, variables = slack(form, proof)
        for index in combinations_with_replacement(variables if delta else [], self.order):
            form[index] += delta * orderings(index)
        form = {index: c * product(scale[i] for i in index) for index, c in form.items() if c}
        depth = -sum((c * self.entries.get(index, 0) for index, c in form.items()), Fraction(0))
        need(depth > 0 and self.unknown.isdisjoint(form), "the form is not negative on the known entries")
        return form, depth


def shortfall(entries: Poly, units: dict[int, Fraction], proof: Any, forbidden: Iterable[Index] = ()) -> Fraction:
    """How far from copositive the proof leaves these entries' own form, in the variables' units."""
    if set(proof) == {"parts"}:
        owner = {i: k for k, part in enumerate(proof["parts"]) for i in part["variables"]}
        need(len(owner) == sum(len(part["variables"]) for part in proof["parts"]), "the parts overlap")
        need(all(a >= 0 or any(set(z) <= set(index) for z in forbidden) or len({owner[i] for i in index}) == 1
                 for index, a in entries.items()), "a negative entry lies in no part")
        return max((shortfall(principal(entries, part["variables"]),
                              {k: units[i] for k, i in enumerate(part["variables"], 1)},
                              {name: value for name, value in part.items() if name != "variables"},
                              principal(dict.fromkeys(forbidden, Fraction(1)), part["variables"]))
                    for part in proof["parts"]), default=Fraction(0))
    need(set(proof) <= SQUARES | {"trees"}, "the certificate has an unknown field")
    scale, order = scale_of(proof, len(units)), max(map(len, entries), default=1)
    delta, variables = slack(own_form(entries, scale), proof, forbidden)
    return delta and delta / min(units[i] * scale[i] ** order for i in variables)


def program(A: Tensor, result: Any, tol: Fraction) -> str:
    rows = [({m: c / orderings(m) for m, c in poly(row["form"]).items() if c}, Fraction(row["value"]),
             {"=": 0, ">=": 1, "<=": -1}[row["relation"]]) for row in result["constraints"]]
    need(all(len(index) == A.order for B, _, _ in rows for index in B), "a constraint's degree is not the order")
    forbidden: set[Index] = set()  # a row whose terms have one sign, and must add up to 0, forces each to 0
    for B, b, sign in rows * len(rows):
        signs = {1 if a > 0 else -1 for index, a in B.items() if not any(set(z) <= set(index) for z in forbidden)}
        forbidden.update(B if b == 0 and len(signs) == 1 and sign not in signs else [])
    claims = []
    if "multipliers" in result:
        pairs, is_empty = list(zip(map(Fraction, result["multipliers"]), rows)), result["verdict"] == "infeasible"
        need(all(y * sign >= 0 for y, (_, _, sign) in pairs), "a multiplier has the wrong sign")
        S = poly([*({} if is_empty else A.entries).items(), *((m, -y * a) for y, r in pairs for m, a in r[0].items())])
        need(shortfall(S, A.diagonal(1, {}), result["certificate"], forbidden) == 0, "the proof leaves a slack")
        bound = sum(y * b for y, (_, b, _) in pairs)
        need(bound > 0 or not is_empty, "the multipliers show no contradiction")
        claims.append("infeasible" if is_empty else f"lower bound about {float(bound):.12g}")
    if "weights" in result:
        X = A.sum_of(result)
        for B, b, sign in rows:
            terms = [a * orderings(index) * X[index] for index, a in B.items()]
            miss = (b - sum(terms)) * sign if sign else abs(b - sum(terms))
            need(miss <= tol * (abs(b) + sum(abs(term) for term in terms)), "the terms miss a constraint")
        claims.append(f"value {float(sum(a * orderings(index) * X[index] for index, a in A.entries.items())):.12g}")
    return ", ".join(claims)


def recheck(A: Tensor, result: Any, tol: Fraction) -> str:
    verdict, m = result["verdict"], A.order
    need(verdict in ("cp", "not_cp") or not A.unknown, "the tensor has unknown entries")
    if verdict in ("cp", "nearest"):
        X = A.sum_of(result)
        errors = poly([*X.items(), *((index, -a) for index, a in A.entries.items())])
        if verdict == "nearest":
            form, depth = A.separator(result["certificate"]) if "certificate" in result else (poly([]), Fraction(0))
            lower = float(depth and depth ** 2 / sum(c * c / orderings(index) for index, c in form.items())) ** 0.5
            upper = float(sum(e * e * orderings(index) for index, e in errors.items())) ** 0.5
            return f"distance from about {lower:.10g} to {upper:.10g}"
        units = A.diagonal(1e-7, X)
        need(all(index in A.unknown or abs(e) ** m <= tol ** m * product(units[i] for i in index)
                 for index, e in errors.items()), "the terms are not within the tolerance")
        return f"completely positive within {float(tol):g}"
    if verdict == "not_cp":
        (form, depth), units = A.separator(result["certificate"]), A.diagonal(1e-7, {})
        margin = depth / sum(abs(c) * Fraction(prod(units[i] ** (1 / m) for i in index)) for index, c in form.items())
        need(margin > tol, "the margin is not above the tolerance")
        return f"not completely positive, margin about {float(margin):.3g}"
    if verdict == "copositive":
        need(not any(a < 0 and index.count(i) >= m - 1 and A.entries.get((i,) * m, 0) <= 0
                     for index, a in A.entries.items() for i in index), "it is negative at or beside a vertex")
        delta = shortfall(A.entries, A.diagonal(1, {}), result["certificate"])
        need(delta <= tol, "the slack is above the tolerance")
        return f"copositive within {float(tol):g}" if delta else "copositive"
    if verdict == "not_copositive":
        x = dict(enumerate(map(Fraction, result["witness"]), 1))
        need(min(x.values()) >= 0 > sum(own_form(A.entries, x).values()), "the form is not negative at the witness")
        return "not copositive"
    need(verdict in ("optimal", "feasible", "bounded", "infeasible"), f"the verdict {verdict} is not checked here")
    return program(A, result, tol)


def main(tensor_path: str, result_path: str, tol: str = "1e-8") -> int:
    with open(result_path, encoding="utf-8") as file:
        tensor, result = Tensor(tensor_path), json.load(file)
    try:
        own = Fraction(result.get("tol", tol))  # a result cannot loosen the tolerance that it is held to
        print("proven:", recheck(tensor, result, max(0 * own, min(own, Fraction(float(tol))))))
    except (ValueError, LookupError, TypeError, AttributeError, ArithmeticError) as complaint:
        print("not proven:", complaint if isinstance(complaint, ValueError) else f"malformed evidence ({complaint!r})")
        return 1
    return 0


if __name__ == "__main__":
    getattr(sys, "set_int_max_str_digits", int)(0)
    if len(sys.argv) not in (3, 4):
        print(__doc__, file=sys.stderr)
        sys.exit(2)
    try:
        sys.exit(main(*sys.argv[1:]))
    except (OSError, ValueError, IndexError) as error:
        print(f"recheck.py: cannot read the input, which must be a .tns file and one result: {error}", file=sys.stderr)
        sys.exit(2)
