"""The files that released versions wrote, and ways to compare with them."""

import io
import json
import pickle
from pathlib import Path

import numpy as np
from numpy.testing import assert_allclose

import dihypergraph as dh
from tests.storage import samples

STORED = Path(__file__).with_name("stored")


ACCOUNTS = json.loads((STORED / "walks.1.json").read_text("utf-8"))  # by the first release


def stored(name):
    return pickle.loads((STORED / name).read_bytes())


def through_pickle(value):
    class PublicOnly(pickle.Unpickler):
        def find_class(self, module, name):
            if module.startswith("dihypergraph"):
                assert module == "dihypergraph"
                assert name == "_restore" or name in dh.__all__
            return super().find_class(module, name)

    return PublicOnly(io.BytesIO(pickle.dumps(value))).load()


def assert_same_account(walk, expected, tolerance=1e-12):
    found = (samples.flow_account if isinstance(walk, dh.Flows) else samples.account)(walk)
    assert found.keys() == expected.keys()
    assert found.pop("words") == expected["words"]
    for name, value in found.items():
        assert_allclose(value, expected[name], rtol=tolerance, atol=tolerance, err_msg=name)


def saved(value):
    dh.save(value, file := io.BytesIO())
    return file.getvalue()


def load(data):
    return dh.load(io.BytesIO(data))


def altered(value, change):
    with np.load(io.BytesIO(saved(value))) as archive:
        arrays = dict(archive)
    change(arrays)
    np.savez(file := io.BytesIO(), **arrays)
    return file.getvalue()
