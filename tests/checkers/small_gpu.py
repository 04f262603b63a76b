"""A CPU driver made to look like the least GPU that OpenCL allows, so that copies, split launches and
tiling run."""

import dataclasses
from types import SimpleNamespace

import numpy as np
import pyopencl as cl

from gpuvision._backends import opencl_discovery
from gpuvision._backends.opencl import OpenCLDevice

from . import KernelFault

LOCAL_MEMORY = 32 << 10
PARAMETER_BYTES = 1024


class SmallGpu(OpenCLDevice):
    def __init__(self, handle, group=64, largest_buffer=8 << 20):
        reported = SimpleNamespace(
            max_work_group_size=group,
            max_work_item_sizes=[group] * 3,
            max_compute_units=2,
            max_mem_alloc_size=largest_buffer,
            local_mem_size=LOCAL_MEMORY,
        )
        # No real limit is so low, but this way even a small grid is run in parts.
        limits = dataclasses.replace(opencl_discovery.gpu_limits(reported), max_groups=(5, 17, 2))
        super().__init__("opencl:91", handle, limits)
        self.kind = "gpu"
        self.name = "a small GPU"
        self.memory = 32 * largest_buffer

    def empty(self, shape, dtype=np.float32):
        """Fresh memory is often zero on a CPU, and seldom on a GPU."""
        buffer = super().empty(shape, dtype)
        if buffer.nbytes:
            cl.enqueue_fill_buffer(self._queue, buffer.memory.handle, np.uint8(0xFF), 0, buffer.nbytes)
        return buffer

    def _kernel(self, source, name):
        kernel = super()._kernel(source, name)
        used = kernel.get_work_group_info(cl.kernel_work_group_info.LOCAL_MEM_SIZE, self.handle)
        if used > LOCAL_MEMORY or 8 * kernel.num_args > PARAMETER_BYTES:
            del self._kernels[source, name]
            raise KernelFault(f"{name} needs {used} bytes of local memory and {kernel.num_args} arguments")
        return kernel

    def launch(self, source, kernel, groups, args):
        if source.group > self.limits.group or any(map(np.greater, groups, self.limits.max_groups)):
            raise KernelFault(f"{kernel} was given {groups} groups of {source.group}")
        super().launch(source, kernel, groups, args)
