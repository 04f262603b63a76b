#!/bin/sh
# Runs the tests on Intel's CPU runtime, which is a second vendor's compiler. It works on AMD processors too.
#
#   tests/checkers/on-intel.sh [PYTEST ARGUMENTS]
#
# Start it in the tests' environment. The runtime takes 800 MB, in INTEL_FOLDER or .venv-intel.
set -eu

folder=${INTEL_FOLDER:-$PWD/.venv-intel}
if [ ! -e "$folder/vendors/intel.icd" ]; then
    python -m venv "$folder"
    "$folder/bin/pip" install --quiet intel-opencl-rt intel-cmplr-lib-rt
    mkdir -p "$folder/vendors"
    echo "$folder/lib/libintelocl.so" > "$folder/vendors/intel.icd"
fi
export OCL_ICD_VENDORS="$folder/vendors" LD_LIBRARY_PATH="$folder/lib${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}"

python -c '
import sys, gpuvision
driver = gpuvision.get_device("opencl").driver
print(driver)
sys.exit(0 if "Intel" in driver else "the first OpenCL device is not the Intel runtime")'
exec python -m pytest --devices opencl,opencl-gpu-schedule "$@"
