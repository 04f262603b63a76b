"""Prints each kernel's registers and shared memory under NVRTC, as a Markdown table. It needs no GPU.

python -m benchmarks.registers [ARCHITECTURE]      # from the top of a checkout; the default is 86
"""

import sys
from concurrent.futures import ThreadPoolExecutor

from tests.checkers import nvrtc, programs


def _span(values):
    return str(max(values)) if min(values) == max(values) else f"{min(values)}–{max(values)}"


def rows(file, architecture):
    """One for each kernel, with the range over the file's variants."""
    sources = programs.sources(file)
    with ThreadPoolExecutor() as pool:
        variants = list(pool.map(lambda source: nvrtc.usage(source, architecture), sources))
    for kernel in dict.fromkeys(name for variant in variants for name in variant):
        registers, shared, stack, spilled, _ = zip(
            *(each[kernel] for each in variants if kernel in each), strict=True
        )
        figures = map(_span, ([source.group for source in sources], registers, shared, stack, spilled))
        yield [file.removesuffix(".cl"), f"`{kernel}`", str(len(registers)), *figures]


def main():
    architecture = int(sys.argv[1].removeprefix("sm_")) if sys.argv[1:] else 86
    print(f"Compiled by NVRTC {nvrtc.version()} for sm_{architecture}. Memory is in bytes.\n")
    print("| file | kernel | variants | threads | registers | shared | stack | spilled |")
    print("|---|---|" + "--:|" * 6)
    for file in programs.FILES:
        for row in rows(file, architecture):
            print(f"| {' | '.join(row)} |")


if __name__ == "__main__":
    main()
