"""What every operation shares: arrays, argument checks, launching kernels, dispatch and tiling."""
