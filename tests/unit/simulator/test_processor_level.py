import os

import pytest

from lotwise_simulator.kernels import jit


@pytest.mark.parametrize(("has_avx2", "level"), [(True, "x86-64-v3"), (False, None)])
def test_an_images_level_is_dropped_on_a_processor_that_lacks_it(monkeypatch, has_avx2, level):
    monkeypatch.setattr(jit, "get_host_cpu_features", lambda: dict.fromkeys(jit._LEVEL_3, True) | {"avx2": has_avx2})
    monkeypatch.setenv("NUMBA_CPU_NAME", "x86-64-v3")
    jit._fall_back_on_an_older_processor()
    assert os.environ.get("NUMBA_CPU_NAME") == level
