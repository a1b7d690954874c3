"""The versioned state of `Flows`."""

import pytest

from tests.storage import samples
from tests.storage.frozen import STORED, load, saved, stored, through_pickle

WAYS = {
    "saved": lambda flows: load(saved(flows)),
    "pickled": through_pickle,
    "format 4": lambda _: load((STORED / "rounded-flows.4.npz").read_bytes()),
    "pickle 4": lambda _: stored("rounded-flows.4.pickle"),
}


@pytest.mark.parametrize("way", WAYS.values(), ids=WAYS)
def test_sums_relax_prior_and_whole_flows_come_back(way):
    flows = samples.rounded_flows()
    back = way(flows)
    assert back.to_pandas().equals(flows.to_pandas())
    assert back.period("mon").effects == pytest.approx(flows.period("mon").effects)
    assert (back.missed, *back.bounds(0)) == pytest.approx((flows.missed, *flows.bounds(0)))
    assert "sums, relax={'sums': 0.5}, learned weights, prior=0.02, rounded" in repr(back)
