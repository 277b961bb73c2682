"""Each row of the manual's table of last words, and the whole of it by a pairwise rule."""

import random
from itertools import permutations

import pytest

from linktarget.engine.outturn.records import LogKind
from linktarget.engine.outturn.version_rules import (
    BY_ORDER,
    MOVED,
    SAME_START,
    TWO_ENDS,
    USED_TWICE,
)
from linktarget.engine.outturn.versions import Ids, last_words
from tests.engine.outturn.records import DAY, at, outage, places, timeless

PLANNED, CANCELLED = {"forced": False}, {"withdrawn": "cancelled"}


def version(place, first, last, revision=0, **more):
    return outage(first, last, place=place, revision=revision, **{"reference": "7"} | more)


def remit(place, first, last, revision, sent=None, **more):
    return version(place, first, last, revision, kind=LogKind.REMIT, sent_at=at(sent), **more)


def entsoe(place, first, last, revision, **more):
    return version(place, first, last, revision, kind=LogKind.ENTSOE, **more)


ANY_ORDER = {
    "a message sent later wins": ([[remit("a", 1, 30, 1, 0)], [remit("b", 1, 2, 1, 3)]], "b", ""),
    "sending comes before revision": ([[remit("a", 1, 9, 5, 0), remit("b", 1, 2, 1, 3)]], "b", ""),
    "full ties all count": ([[remit("a", 1, 2, 1, 0), remit("b", 1, 9, 1, 0)]], "ab", ""),
    "a REMIT id starts again": (
        [[remit("a", 1, 2, 3, 0), remit("b", 90, 99, 1, 80), remit("c", 90, 92, 2, 85)]],
        "ac",
        USED_TWICE,
    ),
    "REMIT work is moved": ([[remit("a", 1, 2, 1, 0), remit("b", 90, 99, 2, 1)]], "b", MOVED),
    "an undated message goes by revision": (
        [[remit("a", 1, 9, 3)], [remit("b", 1, 20, 1, 0), remit("c", 1, 2, 4, 5)]],
        "c",
        "",
    ),
    "ENTSO-E's higher revision": ([[entsoe("a", 1, 2, 1)], [entsoe("b", 200, 201, 2)]], "b", MOVED),
    "ENTSO-E's steps": ([[entsoe("a", 1, 2, 1)], [entsoe("b", 2, 3, 1)]], "ab", ""),
    "cancelled across files": (
        [[entsoe("a", 1, 2, 1)], [entsoe("b", 1, 2, 1, **CANCELLED)]],
        "",
        "",
    ),
    "cancelled in one file": ([[entsoe("a", 1, 2, 1), entsoe("b", 1, 2, 1, **CANCELLED)]], "a", ""),
    "kinds are apart": ([[entsoe("a", 1, 2, 1)], [remit("b", 1, 3, 2)]], "ab", ""),
    "assets are apart": (
        [[version("a", 1, 9, 1, asset="A"), version("b", 1, 2, 2, asset="B")]],
        "ab",
        "",
    ),
    "no asset matches any": ([[version("a", 1, 9, 1, asset="A"), version("b", 1, 2, 2)]], "b", ""),
    "poles are apart": (
        [[version("a", 1, 9, 1, part="Pole 1"), version("b", 1, 2, 2, part="Pole 2")]],
        "ab",
        "",
    ),
    "no times cancels lower and equal": (
        [[version("a", 1, 2, 1), version("b", 300, 301, 3)], [timeless(reference="7", revision=2)]],
        "b",
        MOVED,
    ),
    "31 days apart": ([[version("a", 1, 2, 1)], [version("b", 32, 33, 2)]], "b", MOVED),
    "a fault cannot be moved": (
        [[version("a", 1, 2, 1), version("b", 32.1, 33, 2)]],
        "ab",
        USED_TWICE,
    ),
    "work can, in one file": (
        [[version("a", 1, 2, 1, **PLANNED), version("b", 99, 100, 2)]],
        "b",
        MOVED,
    ),
    "across files both are planned": (
        [[version("a", 1, 2, 1, **PLANNED)], [version("b", 99, 100, 2)]],
        "ab",
        USED_TWICE,
    ),
    "brought forward half a year": (
        [[version("a", 200, 201, 1, **PLANNED)], [version("b", 17, 18, 2, **PLANNED)]],
        "b",
        MOVED,
    ),
    "and no further": (
        [[version("a", 200, 201, 1, **PLANNED)], [version("b", 16, 18, 2, **PLANNED)]],
        "ab",
        USED_TWICE,
    ),
    "a log with its own first revision": (
        [
            [version("a", -200, -190, 1, **PLANNED)],
            [version("b", 50, 60, 1, **PLANNED), version("c", 50, 55, 2, **PLANNED)],
        ],
        "ac",
        USED_TWICE,
    ),
    "steps": ([[version("a", 1, 3)], [version("b", 3, None)]], "ab", ""),
    "one inside another": ([[version("a", 1, 60)], [version("b", 10, 11)]], "ab", USED_TWICE),
    "ended beats open": ([[version("a", 1, None)], [version("b", 1.5, 3)]], "b", ""),
    "cancelled beats live": ([[version("a", 1, 2), version("b", 1, 2, **CANCELLED)]], "", ""),
    "both count in one file": ([[version("a", 1, 2), version("b", 1, 3)]], "ab", ""),
    "and in a later export of it": (
        [[version("a", 1, 2)], [version("a", 1, 2), version("b", 1, 3)]],
        "aab",
        "",
    ),
    "with no id, ended beats open": (
        [[outage(1, None, place="a")], [outage(1, 3, place="b")]],
        "b",
        SAME_START,
    ),
    "with no id, two ends stand": (
        [[outage(1, 2, place="a")], [outage(1, 3, place="b")]],
        "ab",
        TWO_ENDS,
    ),
}


@pytest.mark.parametrize(("logs", "counted", "doubt"), ANY_ORDER.values(), ids=ANY_ORDER)
def test_the_last_word_in_any_order_of_files_and_rows(logs, counted, doubt):
    for order in permutations(logs):
        for step in (1, -1):
            found = last_words([log[::step] for log in order])
            assert places(found.counted) == counted
            assert {each.what for each in found.doubts} == ({doubt} if doubt else set())


def test_only_between_equal_ended_records_does_the_later_file_win():
    first, second = [version("a", 1, 9)], [version("b", 1, 2)]
    assert places(last_words([second, first]).counted) == "a"
    found = last_words([first, second])
    assert (places(found.counted), found.doubts) == ("b", [(BY_ORDER, *first, *second)])


def test_the_user_can_overrule_what_an_id_means():
    apart = [[version("a", 1, 2, 1)], [version("b", 200, 201, 2)]]
    assert places(last_words(apart, Ids.SHARED).counted) == "b"
    unrevised = [[version("a", 1, 2)], [version("b", 200, 201), version("c", 201, 202)]]
    assert places(last_words(unrevised, Ids.SHARED).counted) == "bc"
    again = [[remit("a", 1, 2, 3, 0), remit("b", 90, 99, 1, 80)]]
    assert places(last_words(again, Ids.SHARED).counted) == "b"
    near = [[version("a", 1, 2, 1)], [version("b", 1, 3, 2), version("c", 1, 4, 3)]]
    assert places(last_words(near, Ids.PER_FILE).counted) == "ac"


def outranks(new, old, is_one_file, has_own_of_that_revision):
    overlap = new.start < old.stop and old.start < new.stop
    days_later = (new.start - old.start) / DAY
    if new.revision > old.revision:
        is_moved = is_one_file or not (new.forced or days_later < -183 or has_own_of_that_revision)
        return overlap or abs(days_later) <= 31 or (not old.forced and is_moved)
    finality = [(bool(r.withdrawn), bool(r.withdrawn) or r.end is not None) for r in (new, old)]
    return (
        new.revision == old.revision
        and overlap
        and abs(days_later) <= 1
        and finality[0] > finality[1]
    )


@pytest.mark.parametrize("seed", range(5))
def test_an_operators_log_agrees_with_a_comparison_of_every_pair(seed):
    rng = random.Random(seed)
    for _ in range(150):
        rows = []
        for number in range(rng.randint(2, 9)):
            first = rng.choice([10, 10.5, 11, 12, 41, 42, 43, 150, 226, 300])
            last = rng.choice([None, first + 0.25, first + 1, first + 40])
            more = {"forced": rng.random() < 0.5, "withdrawn": "cancelled" * (rng.random() < 0.15)}
            record = version(str(number), first, last, rng.choice([1, 1, 2, 3]), mw=number, **more)
            rows.append((rng.randrange(3), record))
        held = {(log, record.revision) for log, record in rows}
        revised = [
            (log, old)
            for log, old in rows
            if not any(
                new.revision > old.revision
                and outranks(new, old, own == log, (own, old.revision) in held)
                for own, new in rows
            )
        ]
        final = [
            (log, old)
            for log, old in revised
            if not any(
                new.revision == old.revision and outranks(new, old, True, False)
                for _, new in revised
            )
        ]
        expected = [
            old
            for log, old in final
            if not old.withdrawn
            and not any(
                own > log
                and new.revision == old.revision
                and abs(new.start - old.start) <= DAY
                and new.start < old.stop
                and old.start < new.stop
                for own, new in final
            )
        ]
        logs = [[record for log, record in rows if log == number] for number in range(3)]
        assert places(last_words(logs).counted) == places(expected), rows


@pytest.mark.parametrize("kind", list(LogKind))
def test_the_quick_way_through_plain_revisions_agrees_with_the_rules(kind, monkeypatch):
    rng = random.Random(1)
    logs = [
        [
            outage(
                day := rng.randrange(6),
                rng.choice([day + 4, day + 4, day + 1, day, None]),
                kind=kind,
                forced=rng.random() < 0.5,
                reference=str(rng.randrange(150)),
                revision=rng.randrange(5),
                sent_at=rng.choice([None, 1, 2]),
                withdrawn=rng.choice(["", "", "", "cancelled"]),
                place=f"{log} {row}",
            )
            for row in range(200)
        ]
        for log in range(2)
    ]
    quick = last_words(logs)
    monkeypatch.setattr("linktarget.engine.outturn.versions._plain_revisions", lambda *_: None)
    slow = last_words(logs)
    assert (quick.counted, quick.dropped, set(quick.doubts)) == (
        slow.counted,
        slow.dropped,
        set(slow.doubts),
    )
