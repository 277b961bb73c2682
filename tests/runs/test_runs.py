from datetime import timedelta

import pytest
from django.utils import timezone

from runs import dispatch, threads
from runs.actions import cancel_run, start_run
from runs.execution import MOST_ATTEMPTS, execute_chunk
from runs.models import Chunk
from tests.people import client_of, finish_runs
from tests.runs import jobs
from web.errors import ConflictError, TooManyError


@pytest.fixture
def start(people, project):
    finish_runs()
    jobs.calls.clear()

    def start(**given):
        return start_run(
            actor=people.developer,
            kind=jobs.SQUARES.name,
            scope=project.scope,
            label="Squares",
            input=given,
        )

    return start


def chunk_ids(run):
    return list(run.chunks.order_by("index").values_list("pk", flat=True))


def test_results_keep_the_plans_order_whatever_order_chunks_run_in(start):
    run = start(numbers=[1, 2, 3])
    first, second, third, _ = chunk_ids(run)
    execute_chunk(third)
    run.refresh_from_db()
    assert (run.status, run.progress_pct) == ("running", 25)
    execute_chunk(first)
    execute_chunk(second)
    run.refresh_from_db()
    assert (run.status, run.result) == ("finished", {"squares": [1, 4, 9]})
    assert not run.chunks.exists()


def test_a_run_with_no_chunks_still_finishes(start):
    run = start(numbers=[])
    finish_runs()
    run.refresh_from_db()
    assert run.result == {"squares": []}


def test_a_chunk_delivered_twice_is_done_once(start):
    run = start(numbers=[2, 3])
    for chunk_id in [chunk_id for chunk_id in chunk_ids(run) for _ in range(2)]:
        execute_chunk(chunk_id)
    assert jobs.calls == [2, 3]


def test_a_job_that_always_crashes_ends_as_failed(start):
    run = start(numbers=[7], crash_on=7)
    finish_runs()
    run.refresh_from_db()
    assert (run.status, len(jobs.calls)) == ("failed", MOST_ATTEMPTS)
    assert "fault of ours" in run.error
    assert "RuntimeError" not in run.error


def test_bad_input_fails_at_once_with_its_own_message(start):
    run = start(numbers=[-1, 2])
    finish_runs()
    run.refresh_from_db()
    assert (run.status, run.error, jobs.calls) == ("failed", "A number is negative.", [-1])


def test_cancelling_stops_the_chunks_that_have_not_run(start, people):
    run = start(numbers=[1, 2])
    first, second, _ = chunk_ids(run)
    execute_chunk(first)
    cancel_run(actor=people.colleague, run=run)
    execute_chunk(second)
    run.refresh_from_db()
    assert (run.status, run.result, jobs.calls) == ("cancelled", None, [1])
    with pytest.raises(ConflictError):
        cancel_run(actor=people.colleague, run=run)


def test_a_sweep_frees_only_the_chunks_whose_lease_has_run_out(start, monkeypatch):
    sent = []
    monkeypatch.setattr(threads, "submit", lambda chunk_id, queue: sent.append(chunk_id))
    dead, alive, _ = chunk_ids(start(numbers=[1, 2]))
    for chunk_id, seconds in ((dead, -1), (alive, 60)):
        until = timezone.now() + timedelta(seconds=seconds)
        Chunk.objects.filter(pk=chunk_id).update(status="running", attempts=1, lease_until=until)
    dispatch.sweep()
    assert sent == [dead]


def test_an_organisation_has_a_limit_on_open_runs(start, settings):
    settings.MOST_OPEN_RUNS = 2
    start(numbers=[1])
    start(numbers=[1])
    with pytest.raises(TooManyError, match="limit of 2 runs"):
        start(numbers=[1])
    finish_runs()
    assert start(numbers=[1]).is_open


def test_the_page_says_that_it_is_waiting_and_reloads_at_the_end(start, people):
    url, client = f"/runs/{start(numbers=[1]).pk}/progress/", client_of(people.developer)
    assert "is waiting" in client.get(url, headers={"HX-Request": "true"}).text
    finish_runs()
    assert client.get(url, headers={"HX-Request": "true"})["HX-Refresh"] == "true"
