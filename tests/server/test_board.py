"""The board's rules, on a real cache but with a clock that the test moves."""

import pytest

from components.hosting.jobs.board import LEASE_SECONDS, MOST_BYTES, MOST_WAITING, Board
from components.hosting.jobs.disk import DiskStore

LARGE = bytes(MOST_BYTES * 2 // 5)


@pytest.fixture
def board(tmp_path):
    store = DiskStore(tmp_path)
    store.time, store.now = 0, lambda: store.time
    yield Board(store)
    store.cache.clear()


def run(board, job, patient=False):
    assert board.join(job, "callback", patient, b"{}", places=9)
    assert board.claim_turn(job, 9) == 0
    assert board.begin(job)
    assert board.take("request", job) == b"{}"
    assert board.beat(job)


def test_abandoned_results_end_no_other_job_and_displace_no_result(board):
    for job in "study", "small", *"abcd":
        run(board, job)
    assert [board.deliver(job, LARGE) for job in "abcd"] == [True, True, False, False]
    assert board.deliver("small", b"1")
    assert board.store.cache.volume() < MOST_BYTES

    for board.store.time in range(LEASE_SECONDS + 2):  # nobody asks after a, b or c
        for job in "study", "small", "d":
            assert board.renew(job)
            assert board.beat(job)
    assert list(board.jobs()) == ["study", "small", "d"]
    assert board.deliver("d", LARGE)
    assert board.store.cache.volume() < 1.1 * len(LARGE)
    assert (board.take("result", "small"), len(board.take("result", "d"))) == (b"1", len(LARGE))


def test_requests_are_refused_when_there_is_no_room_but_small_ones_pass(board):
    assert [board.join(job, "", False, LARGE, places=0) for job in "abc"] == [True, True, False]
    assert board.join("small", "", False, b"{}", places=0)
    board.end("a")
    assert board.take("request", "a") is None
    assert board.join("c", "", False, LARGE, places=0)


def test_an_upload_larger_than_all_the_room_passes_alone(board):
    assert [board.join(job, "", False, bytes(MOST_BYTES + 1), places=1) for job in "ab"] == [True, False]


def test_each_line_has_its_own_length_and_each_turn_is_claimed_once(board):
    joined = [board.join(f"study-{n}", "", True, b"{}", places=1) for n in range(MOST_WAITING + 2)]
    assert joined == [True] * (MOST_WAITING + 1) + [False]
    assert board.join("file", "", False, b"{}", places=1)
    turns = [board.claim_turn(job, 1) for job in ("study-2", "study-0", "study-0", "file")]
    assert turns == [2, 0, None, 0]


def test_a_job_whose_heart_stops_is_over_though_its_page_still_asks(board):
    run(board, "job")
    board.store.time = LEASE_SECONDS
    assert board.renew("job")
    board.store.time += 1
    assert board.renew("job") is None
