"""Runs jobs in turn. The next file is read while this one is computed, and a bad one stops only itself."""

from __future__ import annotations

from concurrent.futures import Future, ThreadPoolExecutor

import typer

from .._backends.selection import get_device
from . import mistakes, terminal
from .inputs import Picture
from .jobs import Job
from .methods import flag
from .outputs import WrongOutput
from .work import Work

# The library's remedies are in Python's terms.
_REMEDIES = {
    "choose one with page=": "choose one with --page",
    "read it in pieces with gpuvision.io.read_lazy, or raise max_bytes": (
        "stream it with --memory 2GB, or in Python with gpuvision.io.read_lazy"
    ),
    "gpuvision.io.read_lazy, or raise max_bytes": "gpuvision.io.read_lazy, or allow that much with --memory",
    "pick one band, or put the bands in front with np.moveaxis": "pick one with --band",
    "pass channel_axis=-1 or channel_axis=None": "pass --channel-axis -1 or --channel-axis none",
    "give the Dask array smaller chunks": "give a smaller --memory",
}


def _explain(job: Job, error: BaseException) -> str:
    text, name = mistakes.explain(error), terminal.name(job.source)
    for theirs, ours in _REMEDIES.items():
        text = text.replace(theirs, ours)
    for path in filter(None, (job.source, job.output)):
        text = text.replace(path, terminal.name(path))
    return text if text.startswith(name) else f"{name}: {text}"


def _summary(total: int, done: int, skipped: int, failed: list[Job]) -> None:
    counts = {"done": done, "skipped": skipped, "failed": len(failed)}
    counts["not reached"] = total - sum(counts.values())
    terminal.note(", ".join(f"{count} {what}" for what, count in counts.items() if count or what == "done"))
    for job in failed:
        terminal.note(f"  failed: {terminal.name(job.source)}")


def run(jobs: list[Job], work: Work) -> None:
    waiting = [job for job in jobs if not work.saver.skips(job)]
    done, skipped = 0, len(jobs) - len(waiting)
    failed: list[Job] = []
    reader = ThreadPoolExecutor(1)
    total = len(waiting) if len(waiting) > 1 or work.memory else None
    try:
        with terminal.progress(total) as update:
            ahead: list[Future[Picture]] = [reader.submit(work.load, job) for job in waiting[:1]]
            if waiting and not work.on_cluster:
                get_device(work.device)
            for n, job in enumerate(waiting):
                ahead += [reader.submit(work.load, following) for following in waiting[n + 1 : n + 2]]
                update(terminal.name(job.source), n)
                loading = ahead.pop(0)
                if work.saver.skips(job):
                    skipped += 1
                    continue
                try:
                    work.run(job, loading.result(), lambda share, n=n: update(done=n + share))  # type: ignore[misc]
                    done += 1
                except mistakes.EXPECTED as error:
                    if isinstance(error, WrongOutput) or mistakes.tracebacks_wanted():
                        raise
                    if work.is_about_an_option(error):
                        option, rest = str(error).split(" ", 1)
                        raise ValueError(f"{flag(option)} {rest}") from None
                    failed.append(job)
                    terminal.note(f"error: {_explain(job, error)}")
    except KeyboardInterrupt:
        terminal.note("interrupted")
        _summary(len(jobs), done, skipped, failed)
        raise
    finally:
        reader.shutdown(wait=False, cancel_futures=True)
    if len(jobs) > 1 or not waiting:
        _summary(len(jobs), done, skipped, failed)
    if failed:
        raise typer.Exit(1)
