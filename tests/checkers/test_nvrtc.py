"""Every variant of every kernel compiles for NVIDIA's GPUs, without spills, doubles or too much memory."""

import pytest

from tests.checkers import nvrtc, programs


@pytest.mark.slow
@pytest.mark.parametrize("architecture", nvrtc.ARCHITECTURES, ids="sm_{}".format)
@pytest.mark.parametrize("file", programs.FILES)
def test_every_variant_compiles_and_fits(file, architecture):
    if not nvrtc.supports(architecture):
        pytest.skip(f"this NVRTC does not compile for sm_{architecture}")
    for source in programs.sources(file):
        assert sorted(nvrtc.check(source, architecture)) == sorted(programs.kernels(source))
