"""The Python package, as its users call it. tests/languages_spec.lua runs this in a scratch folder."""
import json
import os
import signal
import subprocess
import sys
import tempfile
import time
import unittest
from fractions import Fraction
from pathlib import Path

import cpt
import numpy as np
import scipy.sparse

RANDOM = np.random.default_rng(1)
CYCLE = np.roll(np.eye(5), 1, 0) + np.roll(np.eye(5), -1, 0)
OUTSIDE = 5 * np.eye(5) + 3 * CYCLE
AWKWARD = "-a; $(touch owned) 'b\" é"


def planted(dim=4, length=3):
    vectors = RANDOM.random((length, dim))
    return np.einsum("ti,tj,tk->ijk", vectors, vectors, vectors)


def matrix_of(result):
    return (result.vectors.T * result.weights) @ result.vectors


class Questions(unittest.TestCase):
    def setUp(self):
        tempfile.tempdir = tempfile.mkdtemp(prefix="it's $HOME ", dir=".")

    def tearDown(self):
        os.rmdir(tempfile.tempdir)  # fails if a file was left
        self.assertFalse(Path("owned").exists())

    def test_terms_rebuild_an_array_of_any_scale_and_layout(self):
        scale = np.array([1e-30, 1, 1e9, 1e40])
        for array in (planted(), np.asfortranarray(planted() * np.einsum("i,j,k", scale, scale, scale)),
                      planted(8)[::2, ::2, ::2], planted().astype(">f8")):
            r = cpt.check(array)
            np.testing.assert_allclose(np.einsum("t,ti,tj,tk->ijk", r.weights, *[r.vectors] * 3), array, rtol=1e-7)
            self.assertTrue(cpt.verify(array, r))
            self.assertFalse(cpt.verify(2 * array, r))

    def test_no_digit_is_lost(self):
        doubles = np.array([[0.7, 0.1], [0.1, 1 / 3]])
        whole = np.array([[2**60 + 1, 1], [1, 3]])
        fractions = [[Fraction(1, 3), Fraction(1, 7)], [Fraction(1, 7), 10**30 + 1]]
        for given, entries in ((doubles, doubles.tolist()), (doubles.tolist(), doubles.tolist()),
                               (scipy.sparse.csr_matrix(doubles), doubles.tolist()), (whole, whole.tolist()),
                               (scipy.sparse.csc_matrix(whole), whole.tolist()), (fractions, fractions)):
            self.assertEqual([[Fraction(x) for x in row] for row in entries],
                             matrix_of(r := cpt.check(given, tol=0)).tolist())
            self.assertTrue(cpt.verify(given, r))

    def test_a_sparse_matrix_stays_sparse(self):
        n = 30000
        r = cpt.check(scipy.sparse.diags([np.ones(n - 1), np.full(n, 3.0), np.ones(n - 1)], [-1, 0, 1]))
        rebuilt = r.vectors.T @ scipy.sparse.diags(r.weights) @ r.vectors
        np.testing.assert_allclose(rebuilt.diagonal(), 3)
        np.testing.assert_allclose(rebuilt.diagonal(1), 1)

    def test_every_question(self):
        self.assertEqual("not_cp", cpt.check(OUTSIDE, strategy="paper", reduce=False).verdict)
        self.assertEqual((3, 3), (lambda r: (r.lower, r.upper))(cpt.rank(planted())))
        self.assertAlmostEqual(1, cpt.nearest([[1, 2], [2, 1]]).distance, 6)
        witness = cpt.copositive(np.eye(5) - CYCLE).witness
        self.assertLess(witness @ (np.eye(5) - CYCLE) @ witness, 0)
        self.assertAlmostEqual(0.5, cpt.boundary(np.eye(5), CYCLE).lower, 5)
        self.assertAlmostEqual(-2, cpt.minimize(-np.ones((5, 5)), [(np.eye(5), "=", 1), (CYCLE, "=", 0)]).value, 6)
        self.assertAlmostEqual(1 / 3, cpt.minimize(np.eye(2), [(-np.eye(2), "<=", Fraction(-1, 3))]).value, 6)
        self.assertEqual(0, cpt.check(np.zeros((3, 3))).vectors.size)

    def test_unknown_entries(self):
        holes = np.array([[1, 1, np.nan], [1, 1, 1], [np.nan, 1, 1]])
        for given in (holes, [[1, 1, None], [1, 1, 1], [None, 1, 1]], np.ma.masked_invalid(holes),
                      scipy.sparse.csr_matrix(holes)):
            r = cpt.complete(given)
            self.assertAlmostEqual(1, matrix_of(r)[0, 2], 3)
            self.assertTrue(cpt.verify(given, r))

    def test_paths_and_text_reach_no_shell(self):
        Path(AWKWARD + ".csv").write_text("2,1\n1,2\n")
        Path(AWKWARD + ".lua").write_text("return function(A, o) print 'hi' return cpt.strategies.auto(A, o) end")
        for path in (AWKWARD + ".csv", Path(AWKWARD + ".csv")):
            r = cpt.check(path, strategy=Path(AWKWARD + ".lua"))
            self.assertEqual(("cp", AWKWARD + ".csv"), (r.verdict, r.file))

    def test_errors_have_the_programs_message(self):
        for cause, tensor, options in (
            ("not symmetric", np.array([[1, 2], [3, 4]]), {}), ("No such file", "absent.tns", {}),
            ("did you mean '--tol'", OUTSIDE, {"tool": 1}), ("tol", OUTSIDE, {"tol": -1}),
            ("real number", 1j * OUTSIDE, {}), ("not a dict", {}, {}),
            (r"^A: entry \(1,1\) is NaN", OUTSIDE * np.nan, {}),
            ("finite", [[1, np.inf], [np.inf, 1]], {}), ("2", np.ones((2, 3)), {}),
        ):
            with self.subTest(cause), self.assertRaisesRegex(cpt.Error, cause):
                cpt.check(tensor, **options)

    def test_a_note_is_a_warning_at_the_callers_line(self):
        with self.assertWarnsRegex(UserWarning, "'reduce' was not used") as caught:
            r = cpt.check(np.array([[2, 0.9], [1.1, 2]]), symmetrize=True, strategy="fit", reduce=False)
        np.testing.assert_allclose(matrix_of(r), [[2, 1], [1, 2]])
        self.assertEqual(__file__, caught.filename)

    def test_a_result_prints_its_own_numbers(self):
        r = cpt.check([[4, 2], [2, 1]], tol=0)
        self.assertRegex(repr(r), "cp: 1 term")
        self.assertIn("".join(f"<td>{x}</td>" for x in [r.weights[0], *r.vectors[0]]), r._repr_html_())
        self.assertEqual("cp", json.loads(r.json())["verdict"])
        self.assertFalse(hasattr(r, "certificate"))

    def test_ctrl_c_ends_the_program(self):
        Path("endless.lua").write_text("""return function()
          local file = io.open("pid.part", "w"); file:write(io.open("/proc/self/stat"):read "n"); file:close()
          os.rename("pid.part", "pid"); while true do end end""")
        for send in (os.kill, os.killpg):  # as a notebook does, and as a terminal does
            python = subprocess.Popen(
                [sys.executable, "-c", "import cpt, signal; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
                 "cpt.check([[1]], strategy='endless.lua')"],
                stderr=subprocess.PIPE, start_new_session=True, env={**os.environ, "TMPDIR": tempfile.tempdir})
            while not Path("pid").exists() and python.poll() is None:
                time.sleep(0.01)
            send(python.pid, signal.SIGINT)
            self.assertIn(b"KeyboardInterrupt", python.communicate()[1])
            status = Path("/proc", Path("pid").read_text(), "stat")
            self.assertTrue(not status.exists() or status.read_text().split()[2] == "Z")
            os.remove("pid")


unittest.main()
