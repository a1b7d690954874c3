"""Settings that a user may change, and the refusal of what would not fit in memory."""

import pytest

from dihypergraph._config import cgroup_limits


@pytest.mark.parametrize(
    ("membership", "files"),
    [
        ("0::/\n", {"memory.max": "500\n"}),
        (
            "0::/slurm/job/step\n",
            {"slurm/job/memory.max": "500", "slurm/job/step/memory.max": "max"},
        ),
        (
            "5:cpu:/job\n4:memory:/job\n",
            {"memory/job/memory.limit_in_bytes": "500", "job/memory.max": "1"},
        ),
        ("4:memory:/docker/abc\n", {"memory/memory.limit_in_bytes": "500"}),
    ],
)
def test_the_limit_of_a_control_group_is_seen(tmp_path, membership, files):
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert cgroup_limits(membership, tmp_path) == [500]
