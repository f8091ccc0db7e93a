"""Jobs on a terminal."""

from datetime import UTC

from cellwright.cli.views.terminal import print_json, print_table, say, warn
from cellwright.domain.faults import counted
from cellwright.summaries.text import money, percent
from cellwright.v1 import jobs_pb2 as pb


def show_receipt(job: pb.Job, as_json: bool) -> None:
    """Only the id goes to standard output, for a script to keep."""
    if as_json:
        print_json(job)
    else:
        say(job.id)
    if job.progress.note:
        warn(job.progress.note)


def show_state(job: pb.Job, as_json: bool) -> None:
    if as_json:
        print_json(job)
    else:
        details = [f"job {job.id}", _state(job), job.name]
        if job.progress.HasField("objective"):
            details.append(f"best {money(job.progress.objective)}")
        if job.attempts:
            details.append(f"{job.elapsed_seconds:.1f} s in {counted(job.attempts, 'attempt')}")
        say("  ".join(filter(None, details)), "bold")
    if remark := job.error or job.progress.note:
        warn(remark)


def show_page(page: pb.ListJobsResponse, as_json: bool) -> None:
    if as_json:
        print_json(page)
    elif page.jobs:
        # The ids are the widest column, and must not be folded.
        print_table(
            (">id", "state", "created (UTC)", "name", ">cost", ">gap"), map(_row, page.jobs)
        )
    else:
        say("there are no such jobs")
    for note in {job.progress.note for job in page.jobs} - {""}:
        warn(note)
    if page.next_page_token and not as_json:
        say(f"there are more: --page-token {page.next_page_token}", stderr=True)


def _row(job: pb.Job) -> list[str]:
    progress = job.progress
    return [
        job.id,
        _state(job),
        f"{job.create_time.ToDatetime(UTC):%Y-%m-%d %H:%M}",
        job.name,
        money(progress.objective) if progress.HasField("objective") else "",
        percent(progress.gap) if progress.HasField("gap") else "",
    ]


def _state(job: pb.Job) -> str:
    return pb.JobState.Name(job.state).removeprefix("JOB_STATE_").lower()
