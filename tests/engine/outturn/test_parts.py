import pytest

from linktarget.engine.incentive import Incentive
from linktarget.engine.outturn.achievement import Achievement
from linktarget.engine.outturn.coverage import Coverage
from linktarget.engine.outturn.parts import named_part, place_records
from linktarget.engine.outturn.records import LogKind
from linktarget.engine.outturn.selection import select
from linktarget.engine.vocabulary import CapRule
from tests.engine.outturn.records import YEAR, loss, outage

INCENTIVE = Incentive(92.86, CapRule.DIFFERENCE, 2, 80)


def achieved(*records):
    counted = select([records], rating_mw=1400).counted
    return Achievement(counted, 1400, YEAR, Coverage.of(counted), YEAR.end)


def days_lost(*records):
    return pytest.approx(
        achieved(*records).figures(YEAR, INCENTIVE).outturn.forced_unavailability_pct * 3.66
    )


@pytest.mark.parametrize(
    ("asset", "part"),
    [
        ("Pole 1", "Pole 1"), ("NSL_POLE2", "Pole 2"), ("pole no. 1 converter", "Pole 1"),
        ("Circuit B", "Circuit B"), ("Bipole 2", "Bipole 2"), ("Subsea cable", "Subsea cable"),
        ("Bipole", ""), ("Both poles", ""), ("Pole 1 & 2", ""), ("Pole 1/2", ""), ("Napoleon", ""),
    ],
)  # fmt: skip
def test_a_part_is_known_by_its_name(asset, part):
    assert named_part(asset) == part


def test_a_part_has_at_most_60_percent_of_the_rating_or_a_name_and_a_loss():
    records = [
        outage(1, 2, asset="A", normal_mw=840),
        outage(1, 2, asset="B", normal_mw=841),
        loss(1, 2, 700, asset="Pole 1"),
        outage(1, 2, 700, asset="Pole 2"),
        outage(1, 2, asset="Link import", normal_mw=700),
        outage(1, 2, asset="GB/NO", normal_mw=700, directions=("GB → NO",)),
    ]
    placed = place_records(records, 1400)
    assert [record.part for record in placed] == ["A", "", "Pole 1", "", "", ""]
    assert "taken as the whole link's" in placed[3].caveat


def test_parts_add_up_and_one_parts_greatest_loss_counts():
    one, two = (loss(0, 10, 700, asset=f"Pole {number}") for number in (1, 2))
    assert days_lost(one, two) == 10
    assert days_lost(one, loss(0, 10, 350, asset="Pole 1 cable")) == 5
    assert days_lost(one, loss(0, 10, 700, asset="pole 1")) == 5
    assert days_lost(*(outage(0, 10, 350, asset=name, normal_mw=700) for name in "AB")) == 5


def test_the_greater_of_the_parts_sum_and_the_whole_links_loss_counts():
    parts = [loss(0, 10, 350, asset=f"Pole {number}") for number in (1, 2)]
    assert days_lost(*parts, outage(0, 10, 1050)) == 5
    assert days_lost(*parts, outage(0, 10, 350)) == 7.5


def test_a_sum_above_the_rating_is_capped_with_a_warning():
    poles = [loss(0, 10, 700, asset="Pole 1"), loss(8, 10, 1000, asset="Pole 2")]
    assert days_lost(*poles) == 4 + 2
    assert "more than the rating for 48 hours" in achieved(*poles).warnings()[-1]


def test_two_logs_names_for_one_pole_do_not_add_up():
    published = outage(0, 10, asset="I_LINK-1", normal_mw=700, kind=LogKind.REMIT)
    assert days_lost(published, loss(0, 10, 700, asset="Pole 1")) == 5


def test_twins_have_keys_of_their_own_and_the_whole_links_key_is_as_released():
    one, two = place_records([loss(0, 10, 700, asset=f"Pole {n}") for n in (1, 2)], 1400)
    assert len({one.key, two.key, loss(0, 10, 700).key}) == 3
    assert loss(0, 10, 700).key == "62267b1af01cad72d150"  # From version 1.0.0.


def test_the_lower_direction_counts_and_each_has_its_own_figure():
    both = [outage(20, 22, asset=name, normal_mw=1400) for name in "DG"]
    ways = [outage(0, 10, 700, asset="D", normal_mw=1400), outage(5, 10, asset="G", normal_mw=1400)]
    figures = achieved(*both, *ways).figures(YEAR, INCENTIVE)
    assert days_lost(*both, *ways) == 2 + 2.5 + 5
    assert figures.directions_pct == pytest.approx({"D": 100 - 7 / 3.66, "G": 100 - 7 / 3.66})
    assert len(achieved(*both).records) == 1


def test_parts_add_up_only_within_a_direction():
    def pole(number, way):
        return loss(0, 10, 700, asset=f"Pole {number} {way}")

    assert days_lost(pole(1, "import"), pole(2, "export")) == 5
    assert days_lost(pole(1, "import"), pole(2, "import"), pole(1, "export")) == 10
