"""NumPy, SciPy and pandas as the other side: interchange.py write|read, in the current folder.

Files named m-* hold MATRIX, t-* TENSOR, b-* the pattern of MATRIX, and w-* WIDE.
"""
import ctypes
import ctypes.util
import json
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import scipy.io
import scipy.sparse

MATRIX = np.array([[4, 1, 0], [1, 3, -2], [0, -2, 5]], dtype=float)
TENSOR = np.fromfunction(lambda i, j, k: 1 + i + j + k, (2, 2, 2))
WIDE = np.fromfunction(lambda i, j: 1000.5 + i * j, (12, 12))


def cell(*items):
    array = np.empty((len(items), 1), dtype=object)
    for k, item in enumerate(items):
        array[k, 0] = item
    return array


def toolbox(kind, **fields):
    record = np.empty((1, 1), dtype=[(name, object) for name in fields])
    for name, value in fields.items():
        record[0, 0][name] = value
    return scipy.io.matlab.MatlabObject(record, kind)


def write_sparse():
    shuffled = scipy.sparse.coo_matrix(MATRIX)
    order = np.random.default_rng(1).permutation(shuffled.nnz)
    shuffled = scipy.sparse.coo_matrix((shuffled.data[order], (shuffled.row[order], shuffled.col[order])))
    for layout in "coo", "csr", "csc":
        scipy.io.savemat(f"m-v4-{layout}.mat", {"n": 3, "S": shuffled.asformat(layout), "s": "text"}, format="4")
    for kind in "f4", "i1", "i2", "i4", "i8":
        scipy.io.savemat(f"m-sparse-{kind}.mat", {"S": shuffled.astype(kind)})
        scipy.io.savemat(f"m-v4-{kind}.mat", {"X": MATRIX.astype(kind)}, format="4")
    for kind in "?", "u1", "u2", "u4", "u8":
        scipy.io.savemat(f"b-sparse-{kind}.mat", {"S": (shuffled != 0).astype(kind)})
    scipy.io.savemat("rank-one.mat", {"S": scipy.sparse.csc_matrix(np.outer([1, 2.0**-30], [1, 2.0**-30]))})
    for version in "4", "5":
        scipy.io.savemat(f"complex-dense{version}.mat", {"Z": MATRIX + 1j, "n": 3}, format=version)
        scipy.io.savemat(f"complex-sparse{version}.mat", {"Z": shuffled * 1j, "n": 3}, format=version)


def write_containers():
    subs = np.argwhere(TENSOR)
    dense = toolbox("tensor", data=TENSOR, size=[2.0, 2, 2])
    # TENSOR[i, j, k] is 1 + i + j + k, a sum of three products.
    one, up = np.ones(2), np.arange(2.0)
    factors = [np.column_stack(mode) for mode in ([1 + up, one, one], [one, up, one], [one, one, up])]
    holders = {
        "t-tensor": dense,
        "t-sptensor": toolbox("sptensor", subs=subs + 1.0, vals=TENSOR.reshape(-1, 1), size=[2, 2, 2], type="sparse"),
        "t-ktensor": toolbox("ktensor", **{"lambda": np.ones((3, 1)), "u": cell(*factors)}),
        "t-symtensor": toolbox("symtensor", val=[[1.0], [2], [3], [4]], m=3, n=2),
        "m-symtensor": toolbox("symtensor", val=MATRIX[np.triu_indices(3)], m=2, n=3),
        "t-struct": {"data": TENSOR, "size": [2, 2, 2]},
        "t-within": {"runs": cell("text", {"X": dense, "seed": 1})},
        "m-cell": cell(1, MATRIX, np.zeros((0, 0))),
        "m-field": {"S": scipy.sparse.csc_matrix(MATRIX), "tol": 1e-8},
        "powers": toolbox("symktensor", **{"lambda": [[2.0], [3]], "u": [[1.0, 0], [1, 2]], "m": 3}),
        "tucker": toolbox("ttensor", core=dense, u=cell(*[np.ones((3, 2))] * 3)),
        "oblong": np.ones((2, 3)),
        "pair": np.array([[(MATRIX,), (TENSOR,)]], dtype=[("A", object)]),
    }
    for name, holder in holders.items():
        for packed in False, True:
            scipy.io.savemat(f"{name}{'-packed' * packed}.mat", {"n": 2, "X": holder}, do_compression=packed)


def write_with_matio():
    """Version 7.3, which SciPy does not write."""
    matio, pointer = ctypes.CDLL(ctypes.util.find_library("matio")), ctypes.c_void_p
    matio.Mat_CreateVer.restype = matio.Mat_Open.restype = matio.Mat_VarReadNext.restype = pointer
    for name in "m-sparse", "m-sparse-f4", "m-field", "m-cell", "t-struct", "t-v5", "b-sparse-?":
        old = pointer(matio.Mat_Open(f"{name}.mat".encode(), 0))
        new = pointer(matio.Mat_CreateVer(f"{name}-v73.mat".encode(), None, 0x0200))
        while variable := matio.Mat_VarReadNext(old):
            assert matio.Mat_VarWrite(new, pointer(variable), 0) == 0
        matio.Mat_Close(new)


def write_prints():
    for name, array in ("m", MATRIX), ("t", TENSOR), ("w", WIDE), ("b", (MATRIX != 0).astype("f4")):
        Path(f"{name}-str.txt").write_text(str(array))
        Path(f"{name}-repr.txt").write_text(repr(array))
    Path("m-sparse.txt").write_text(str(scipy.sparse.csr_matrix(MATRIX)))
    items = [f"Item {k}" for k in range(12)]
    for name, rows, columns in ("plain", None, None), ("items", items, items), ("index", None, items):
        Path(f"w-{name}.txt").write_text(pd.DataFrame(WIDE, rows, columns).to_string(line_width=50))
    Path("cut-numpy.txt").write_text(str(np.eye(40)))
    Path("cut-rows.txt").write_text(pd.DataFrame(WIDE).to_string(max_rows=4))
    Path("cut-both.txt").write_text(pd.DataFrame(WIDE).to_string(max_rows=4, max_cols=4, show_dimensions=True))
    Path("cut-items.txt").write_text(pd.DataFrame(WIDE, items, items).to_string(max_rows=4, max_cols=4))


def write():
    for name, array, kinds in ("m", MATRIX, "f2 f4 f8 i1 i2 i4 i8"), ("t", TENSOR, "f8 u1 u2 u4 u8"):
        for kind in kinds.split():
            np.save(f"{name}-little-{kind}", array.astype("<" + kind))
            np.save(f"{name}-big-{kind}", np.asfortranarray(array.astype(">" + kind)))
        for version in 2, 3:
            with open(f"{name}-v{version}.npy", "wb") as file:
                np.lib.format.write_array(file, array, (version, 0))
        scipy.io.savemat(f"{name}-v5.mat", {"n": 3, "note": "text", "X": array}, do_compression=True)
        Path(f"{name}-list.json").write_text(json.dumps(array.tolist()))
    sparse = scipy.sparse.csc_matrix(MATRIX)
    scipy.io.savemat("m-sparse.mat", {"S": sparse})
    scipy.io.savemat("m-v4.mat", {"X": MATRIX}, format="4")
    scipy.io.savemat("m-single.mat", {"X": MATRIX.astype("f4")})
    for symmetry in "general", "symmetric":
        scipy.io.mmwrite(f"m-array-{symmetry}", MATRIX, symmetry=symmetry)
        scipy.io.mmwrite(f"m-coordinate-{symmetry}", sparse, comment="note", symmetry=symmetry)
    np.savetxt("m-plain.txt", MATRIX, header="a title")
    frame, named = pd.DataFrame(MATRIX), pd.DataFrame(MATRIX, list("abc"), list("abc"))
    frame.to_csv("m-pandas.csv")
    frame.to_csv("m-no-index.csv", index=False)
    frame.to_csv("m-no-header.csv", header=False)
    frame.to_csv("m-european.csv", sep=";", decimal=",", index_label="id", encoding="utf-16")
    named.to_csv("m-named.tsv", sep="\t")
    Path("m-printed.txt").write_text(frame.to_string())
    scipy.io.savemat("two.mat", {"first": MATRIX, "second": TENSOR})
    np.save("pickled", np.array([{}], dtype=object))
    np.save("fortran", np.asfortranarray([[1, 2], [3, 4]]))
    terms = np.random.default_rng(1).random((6, 2)).astype("f4")
    np.save("single", np.einsum("it,jt,kt->ijk", terms, terms, terms))
    write_sparse()
    write_containers()
    write_with_matio()
    write_prints()


def read():
    for name, array in ("m", MATRIX), ("t", TENSOR):
        assert np.array_equal(np.load(f"out-{name}.npy"), array)
        assert np.array_equal(scipy.io.loadmat(f"out-{name}.mat")["A"], array)
        assert json.loads(Path(f"out-{name}.json").read_text()) == array.tolist()
    assert np.array_equal(scipy.io.mmread("out-m.mtx").toarray(), MATRIX)
    assert np.array_equal(scipy.io.mmread("out-array.mtx"), MATRIX)
    assert np.array_equal(np.loadtxt("out-m.txt"), MATRIX)
    assert np.array_equal(pd.read_csv("out-m.csv", header=None), MATRIX)


{"write": write, "read": read}[sys.argv[1]]()
