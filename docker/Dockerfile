# Three images, built from the top of a checkout:
#
#   docker build -f docker/Dockerfile --target cuda   -t gpuvision:cuda .
#   docker build -f docker/Dockerfile --target opencl -t gpuvision:opencl .
#   docker build -f docker/Dockerfile --target cpu    -t gpuvision:cpu .

# Debian drops a package's old version at each security update, so a pinned one would soon not build.
# hadolint global ignore=DL3008

FROM debian:trixie-slim AS python
RUN apt-get update \
    && apt-get install -y --no-install-recommends ca-certificates python3 \
    && rm -rf /var/lib/apt/lists/*

FROM python AS build
RUN apt-get update \
    && apt-get install -y --no-install-recommends python3-venv \
    && rm -rf /var/lib/apt/lists/* \
    && python3 -m venv /opt/gpuvision
WORKDIR /source
COPY pyproject.toml README.md LICENSE ./
COPY gpuvision gpuvision
COPY kernels kernels
# Each image brings the drivers that it needs, so the PoCL that pip installs would only take room.
RUN /opt/gpuvision/bin/pip install --no-cache-dir ".[dask]" \
    && /opt/gpuvision/bin/pip uninstall -y pocl-binary-distribution

FROM build AS build-cuda
# 12 serves drivers from 525 on. 13 needs 580, and a Turing GPU or later.
ARG CUDA=12
RUN /opt/gpuvision/bin/pip install --no-cache-dir "cupy-cuda${CUDA}x[ctk]>=14"

FROM python AS runtime
# Anyone may write to the cache, so that `docker run --user` keeps its compiled kernels too.
RUN useradd --uid 1000 --create-home gpuvision \
    && install -d -m 1777 /var/cache/gpuvision \
    && install -d -o gpuvision /data
ENV PATH=/opt/gpuvision/bin:$PATH \
    GPUVISION_CACHE_DIR=/var/cache/gpuvision \
    XDG_CACHE_HOME=/var/cache/gpuvision
WORKDIR /data
ENTRYPOINT ["gpuvision"]
CMD ["--help"]

FROM runtime AS cuda
COPY --from=build-cuda /opt/gpuvision /opt/gpuvision
ENV GPUVISION_DEVICE=gpu \
    NVIDIA_DRIVER_CAPABILITIES=compute,utility \
    CUPY_CACHE_DIR=/var/cache/gpuvision/cupy
USER 1000

FROM runtime AS opencl
# Mesa drives Intel's and AMD's GPUs. NVIDIA's toolkit mounts its own library, but may not register it.
RUN apt-get update \
    && apt-get install -y --no-install-recommends mesa-opencl-icd \
    && rm -rf /var/lib/apt/lists/* /etc/OpenCL/vendors/mesa.icd \
    && echo libnvidia-opencl.so.1 > /etc/OpenCL/vendors/nvidia.icd
COPY --from=build /opt/gpuvision /opt/gpuvision
ENV GPUVISION_DEVICE=gpu \
    RUSTICL_ENABLE=iris,radeonsi \
    NVIDIA_DRIVER_CAPABILITIES=compute,utility \
    CUDA_CACHE_PATH=/var/cache/gpuvision/nvidia
USER 1000

FROM runtime AS cpu
RUN apt-get update \
    && apt-get install -y --no-install-recommends pocl-opencl-icd \
    && rm -rf /var/lib/apt/lists/*
COPY --from=build /opt/gpuvision /opt/gpuvision
ENV GPUVISION_DEVICE=opencl
USER 1000
