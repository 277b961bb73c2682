"""Turns a stream of faults into the capacity that each year loses. All times are in years.

Most faults touch nothing else, and simply add their loss to their year. Only the rest are
swept into spells, which each lose one share of the capacity, and laid on the calendar.
"""

from math import lcm
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from linktarget.engine.simulation.faults import Faults
from linktarget.engine.simulation.link import Floats, Indices, Link, Maintenance

Flags = NDArray[np.bool_]

# Shares are summed as whole numbers, so that a level returns to exactly nothing.
_WHOLE_CAPACITY = 2**42
_ROUNDING = 1e-7
_STEPS_BEFORE_SEARCHING = 6


class Spells(NamedTuple):
    start: Floats
    end: Floats
    share_lost: Floats


def yearly_losses(
    link: Link, faults: Faults, lifetimes: int, years: int, rng: object = None
) -> Floats:
    """The share of each year's capacity that is lost, with a row for each lifetime."""
    return losses(link, faults, lifetimes, years, parts=1)[:, :, 0]


def losses(link: Link, faults: Faults, lifetimes: int, years: int, parts: int) -> Floats:
    """Years of the whole capacity that are lost, by lifetime, year and equal part of the year."""
    planned = link.maintenance
    in_maintenance = np.diff(planned.years_out_by(np.arange(years * parts + 1) / parts))
    lost = np.tile(in_maintenance * planned.share_lost, lifetimes)
    _add_faults(lost, link, faults, years, parts)
    return lost.reshape(lifetimes, years, parts)


def _add_faults(lost: Floats, link: Link, faults: Faults, years: int, parts: int) -> None:
    start, duration, kind = faults
    is_awkward = _near_calendar(faults, link.maintenance, years, parts)
    awkward = np.flatnonzero(is_awkward)
    end = start + duration
    end[awkward] = np.minimum(end.take(awkward), lifetime_end(start.take(awkward), years))
    tangled, not_alone = _overlaps(link, faults, end)
    is_awkward[not_alone] = False
    awkward = awkward.compress(is_awkward.take(awkward))

    alone = link.share_lost.take(kind, mode="clip")
    alone *= duration
    alone[awkward] = alone[not_alone] = 0
    _add_at(lost, (start * parts if parts > 1 else start).astype(np.intp), alone)

    lone = Spells(start.take(awkward), end.take(awkward), link.share_lost.take(kind.take(awkward)))
    swept = _sweep(link, faults.take(tangled), end.take(tangled))
    spells = Spells(*map(np.concatenate, zip(lone, swept, strict=True)))
    _add_spells(lost, spells, link.maintenance, years, parts)


def _add_at(totals: Floats, places: Indices, amounts: Floats) -> None:
    # A helper process's arrays have a copy of NumPy's float type, on which this is far slower.
    np.add.at(totals, places, amounts.view(np.float64))


def lifetime_end(moment: Floats, years: int) -> Floats:
    """When each moment's lifetime ends, in years, with the lifetimes laid end to end."""
    return np.asarray((np.floor(moment / years) + 1) * years)


def _age(moment: Floats, years: int) -> Floats:
    """The time since the start of the lifetime. Several times as fast as `%`."""
    return np.asarray(moment - np.floor(moment / years) * years)


def _near_calendar(faults: Faults, planned: Maintenance, years: int, parts: int) -> Flags:
    """Which faults run into maintenance or a year's next part. It includes some that just miss."""
    # Yearly maintenance is at mid-year, so one test of half-years or months finds it too.
    if planned.per_year == 1:
        return _near_marks(faults.start, faults.duration, lcm(parts, 2), planned.duration_years)
    is_near = _near_marks(faults.start, faults.duration, parts, 0)
    if planned.share_of_time:
        from_first = _age(faults.start, years) - 0.5 / planned.per_year
        is_near |= _near_marks(
            from_first, faults.duration, planned.per_year, planned.duration_years
        )
    return is_near


def _near_marks(start: Floats, duration: Floats, per_year: float, width_years: float) -> Flags:
    """Which reach one of evenly spaced marks of this width. The first has its middle at 0."""
    width = width_years * per_year + _ROUNDING
    phase = start * per_year
    phase -= width / 2
    scratch = np.floor(phase)
    phase -= scratch
    phase += np.multiply(duration, per_year, out=scratch)
    return phase > 1 - width


def _overlaps(link: Link, faults: Faults, end: Floats) -> tuple[Indices, Indices]:
    """The faults that must be swept, and those with the faults that change nothing.

    Overlapping faults form a cluster. If its first takes the whole link out and outlasts the
    others, then that one counts as alone and the others can be left out.
    """
    start = faults.start
    leaders = np.flatnonzero(end[:-1] > start[1:])
    out_until = np.maximum.accumulate(np.append(0, end.take(leaders)))
    opening = np.flatnonzero(start.take(leaders) >= out_until[:-1])
    first = leaders.take(opening)
    until = np.append(out_until.take(opening), out_until[-1])[1:]
    stop = _first_from(start, until, first + 2)
    is_tangled = end.take(first) < np.maximum(until, end.take(stop - 1))
    is_tangled |= (link.share_lost < 1).take(faults.kind.take(first))
    not_alone, cluster = _ranges(first + ~is_tangled, stop)
    return not_alone.compress(is_tangled.take(cluster)), not_alone


def _first_from(start: Floats, moments: Floats, nearest: Indices) -> Indices:
    """For each moment, the first start at or after it, from `nearest` on. Most are close by."""
    found = nearest.copy()
    for step in range(_STEPS_BEFORE_SEARCHING):
        is_further = start.take(nearest + step, mode="clip") < moments
        found += is_further
    further = np.flatnonzero(is_further)
    found[further] = start.searchsorted(moments[further])
    return found


def _ranges(first: Indices, stop: Indices) -> tuple[Indices, Indices]:
    """Every index from each `first` up to its `stop`, and the number of its range."""
    lengths = stop - first
    source = np.arange(len(first)).repeat(lengths)
    return (stop - lengths.cumsum()).take(source) + np.arange(len(source)), source


def during_own_repair(start: Floats, end: Floats, unit: Indices) -> Indices:
    """The faults that strike a unit which is already out, and so never happen."""
    # A small type sorts by radix.
    order = unit.astype(np.min_scalar_type(unit.max(initial=0))).argsort(kind="stable")
    start, end, unit = start.take(order), end.take(order), unit.take(order)
    blockers = np.flatnonzero((end[:-1] > start[1:]) & (unit[:-1] == unit[1:]))
    # Complex numbers sort by their real part and then their imaginary one.
    keys = np.empty(len(unit), np.complex128)
    keys.real, keys.imag = unit, start
    reach = keys.searchsorted(unit[blockers] + 1j * end[blockers])
    # A fault that is itself ignored blocks nothing. Only a few can be, and those are taken in turn.
    in_doubt = blockers[1:] < np.maximum.accumulate(reach[:-1])
    for index in (np.flatnonzero(in_doubt) + 1).tolist():
        if blockers[index] < reach[index - 1]:
            blockers[index] = reach[index - 1] - 1
            reach[index] = reach[index - 1]
    return order.take(_ranges(blockers + 1, reach)[0])


def _sweep(link: Link, faults: Faults, end: Floats) -> Spells:
    """Overlapping faults, as spells that do not overlap."""
    share = np.ceil(link.share_lost * _WHOLE_CAPACITY).astype(np.int64).take(faults.kind)
    share[during_own_repair(faults.start, end, faults.units(link))] = 0
    edges = np.concatenate([faults.start, end])
    order = edges.argsort(kind="stable")
    level = np.minimum(np.concatenate([share, -share]).take(order).cumsum(), _WHOLE_CAPACITY)
    changes = np.flatnonzero(np.diff(level, prepend=0) != 0)
    edges, level = edges.take(order.take(changes)), level.take(changes)
    live = np.flatnonzero(level[:-1] > 0)
    return Spells(edges.take(live), edges.take(live + 1), level.take(live) / _WHOLE_CAPACITY)


def _add_spells(lost: Floats, spells: Spells, planned: Maintenance, years: int, parts: int) -> None:
    """Adds what each spell loses in each part, but for what maintenance has already taken."""
    first = (spells.start * parts).astype(np.intp)
    part, spell = _ranges(first, np.ceil(spells.end * parts).astype(np.intp))
    opens = part / parts
    start = np.maximum(spells.start.take(spell), opens)
    length = np.minimum(spells.end.take(spell), opens + 1 / parts) - start
    age, share = _age(start, years), spells.share_lost.take(spell)
    in_maintenance = planned.years_out_by(age + length) - planned.years_out_by(age)
    already_lost = np.maximum(share + (planned.share_lost - 1), 0) * in_maintenance
    _add_at(lost, part, share * length - already_lost)
