"""Errors, warnings, progress, threads and Ctrl-C."""
import gc
import os
import re
import signal
import threading
import weakref
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import cevian
from shapes import CUBE, QUADS, SQUARE, in_torus, torus

MESH = cevian.Mesh(CUBE, QUADS)


@pytest.mark.parametrize("call, error, cause", [
    (lambda: cevian.Mesh(CUBE, QUADS + 1), ValueError, "out of range"),
    (lambda: cevian.Mesh(CUBE, QUADS - 1), ValueError, "out of range"),
    (lambda: cevian.Mesh(CUBE, QUADS + 0.5), ValueError, "out of range"),
    (lambda: cevian.Mesh(CUBE, QUADS.ravel()), ValueError, "number of corners"),
    (lambda: cevian.Mesh(CUBE, []), ValueError, "no faces"),
    (lambda: cevian.Mesh(CUBE.T, QUADS), ValueError, r"\(\.\.\., 3\), not \(3, 8\)"),
    (lambda: cevian.Mesh(CUBE), TypeError, "faces"),
    (lambda: cevian.Mesh(CUBE, QUADS, shells="apart"), ValueError, "together, separate"),
    (lambda: cevian.Mesh(CUBE, QUADS, weld=1), ValueError, "weld"),
    (lambda: cevian.Mesh(CUBE * [1, 1, 0], QUADS), cevian.DomainError, "encloses no volume"),
    (lambda: cevian.Mesh(CUBE * [1, 1, 0], QUADS, shells="together"), cevian.DomainError,
     "too flat"),
    (lambda: cevian.Polygons(SQUARE[[0, 2, 1, 3]]), cevian.DomainError, "cross"),
    (lambda: cevian.Field(CUBE, CUBE), TypeError, "cevian.Mesh"),
    (lambda: cevian.Field(MESH, CUBE[1:]), ValueError, "7 rows for 8"),
    (lambda: cevian.Field(MESH, CUBE * np.nan), ValueError, "not finite"),
    (lambda: cevian.Field(MESH, CUBE * 1j), TypeError, "real numbers"),
    (lambda: cevian.Field(MESH, CUBE, "mean"), cevian.MethodError, "unknown method"),
    (lambda: cevian.Field(MESH, CUBE, 1e-3), TypeError, "a name"),
    (lambda: cevian.Field(MESH, CUBE, "harmonic", time_limit=1e-9), cevian.TooSlowError, "limit"),
    (lambda: cevian.Field(MESH, CUBE)([0, 0]), ValueError, r"not \(2,\)"),
    (lambda: cevian.Field(MESH, CUBE)([0, 0, np.inf]), ValueError, "not finite"),
    (lambda: cevian.Field.from_texture(MESH, CUBE[:, :2], [[1, 2]]), TypeError, "uint8"),
    (lambda: cevian.Field.from_texture(MESH, SQUARE, [[1.]]), ValueError, "8, not 4"),
    (lambda: cevian.Faces(CUBE, QUADS).weights(12, 0, 0), IndexError, "0 to 11")])
def test_errors_name_their_cause(call, error, cause):
    with pytest.raises(error, match=cause):
        call()


def test_a_warning_points_at_the_caller():
    with pytest.warns(cevian.CevianWarning, match="hole") as caught:
        cevian.weights(cevian.Mesh(CUBE, QUADS[1:]), [0, 0, 0])
    assert [warning.filename for warning in caught] == [__file__]


def endless_batch():
    """A field, and points that would take it minutes."""
    vertices, faces = torus(200)
    return cevian.Field(cevian.Mesh(vertices, faces), vertices), np.zeros((2_000_000, 3))


def test_progress_rises_to_1():
    vertices, faces = torus(100)
    seen = []
    cevian.Field(cevian.Mesh(vertices, faces), vertices)(in_torus(20000), progress=seen.append)
    assert seen[0] == 0 and seen[-1] == 1 and seen == sorted(seen) and any(0 < x < 1 for x in seen)


def test_an_exception_in_progress_cancels():
    field, points = endless_batch()
    with pytest.raises(ZeroDivisionError):
        field(points, progress=lambda fraction: 1 / (fraction == 0))


def test_other_threads_run_meanwhile_and_ctrl_c_stops_the_call():
    """With the GIL held, the timer could not send its signal."""
    field, points = endless_batch()
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        field(points)
    signal.signal(signal.SIGINT, previous)
    assert_allclose(field([2, 0, 0.5]), [2, 0, 0.5], atol=1e-9)


def on_circle(t):
    return np.cos(2 * np.pi * t), np.sin(2 * np.pi * t)


def test_the_refiner_converges_on_linear_data():
    curve = cevian.Curve(on_circle, lambda at: (at.x + 2 * at.y, at.nx))
    points = np.random.default_rng(1).uniform(-0.6, 0.6, (3, 4, 2))
    refiner = cevian.Refiner(curve, points)
    before = refiner.vertex_count
    refiner.step(5)
    assert refiner.vertex_count == before + 5
    assert not refiner.refine(1e-9, max_vertices=before + 10)
    assert refiner.refine(1e-4) and refiner.error <= 1e-4
    assert_allclose(refiner.values(), points @ [[1, 1], [2, 0]], atol=5e-4)


def test_the_refiner_meets_slopes_and_inflates():
    """At the centre of the unit circle, the sum of weights is 2 pi."""
    curve = cevian.Curve(on_circle, lambda at: (1, 2), slopes=lambda at: -3)
    for refiner, values in ((cevian.Refiner(curve, [0, 0]), [1, 2]),
                            (cevian.Refiner(cevian.Curve(on_circle), [0, 0], inflate=3), [0])):
        assert refiner.refine(1e-4)
        assert_allclose(refiner.values(), np.add(values, 3 / np.pi), atol=1e-4)
    with pytest.raises(ValueError, match="2 numbers, not 3"):
        cevian.Refiner(curve._replace(slopes=lambda at: (1, 2, 3)), [0, 0])


@pytest.mark.parametrize("data, error, cause", [
    (lambda at: {}["late"] if at.t > 0 else 0, KeyError, "late"),
    (lambda at: [1] * (1 + (at.t > 0.5)), ValueError, "1 numbers, not 2"),
    (lambda at: None, TypeError, "real numbers")])
def test_a_curves_exception_comes_through(data, error, cause):
    with pytest.raises(error, match=cause):
        cevian.Refiner(cevian.Curve(on_circle, data), [[0, 0]])


def test_a_refiner_in_a_cycle_with_its_curve_is_collected():
    holder = []
    holder.append(cevian.Refiner(cevian.Curve(on_circle, lambda at, kept=holder: at.x), [[0, 0]]))
    alive = weakref.ref(holder[0])
    del holder
    gc.collect()
    assert alive() is None


def test_the_package_uses_just_what_the_native_module_has():
    sources = "".join(path.read_text() for path in Path(cevian.__file__).parent.glob("*.py"))
    used = set(re.findall(r"\b_core\.(\w+)", sources)) | {"version", "shader_source"}
    assert used == {name for name in vars(cevian._core) if name[0] != "_"}


def test_a_refiner_takes_one_call_at_a_time():
    refiner = cevian.Refiner(cevian.Curve(on_circle, lambda at: at.x), [[0, 0]])
    with pytest.raises(RuntimeError, match="already in a call"):
        refiner.refine(1e-3, progress=lambda fraction: refiner.step())
