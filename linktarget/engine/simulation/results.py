"""What a simulation and a comparison give. A standard error is None for a single lifetime."""

from typing import NotRequired, TypedDict


class RunSettings(TypedDict):
    seed: int
    lifetimes: int
    years: int
    repair: str
    sigma: float
    uncertain_rates: bool
    case: dict[str, str]


class Percentiles(TypedDict):
    percentiles_pct: dict[str, float]
    percentiles_standard_error_pct: dict[str, float | None]


class NeutralTarget(TypedDict):
    neutral_target_pct: float | None
    neutral_target_standard_error_pct: float | None


class Spread(Percentiles):
    distribution_pct: list[float]


class FiveYearAverages(Spread):
    periods_below_target_pct: float
    periods_below_target_standard_error_pct: float | None
    periods_below_minimum_pct: float
    periods_below_minimum_standard_error_pct: float | None


class WaitingDays(TypedDict):
    """Summed over all the repairs of a year."""

    weather: float
    vessel: float
    spare: float


class TransferLongRun(TypedDict):
    """`error_points` is three standard errors, where a large mesh's rarest states were sampled."""

    name: str
    capacity_mw: float
    long_run_pct: float
    error_points: float


class SimulatedYears(RunSettings, Spread, NeutralTarget):
    name: str
    target_pct: float
    minimum_pct: float
    long_run_pct: float
    mean_pct: float
    mean_standard_error_pct: float | None
    years_below_target_pct: float
    years_below_target_standard_error_pct: float | None
    years_below_minimum_pct: float
    years_below_minimum_standard_error_pct: float | None
    lifetimes_with_year_below_target_pct: float
    lifetimes_with_year_below_target_standard_error_pct: float | None
    lifetimes_with_year_below_minimum_pct: float
    lifetimes_with_year_below_minimum_standard_error_pct: float | None
    mean_cap_adjustment_pct: float
    mean_cap_adjustment_standard_error_pct: float | None
    five_year_averages: FiveYearAverages | None
    # What version 1.0.0 stored lacks these three. The last is None without operations.
    mean_by_year_pct: NotRequired[list[float]]
    mean_by_month_pct: NotRequired[list[float]]
    waiting_days_per_year: NotRequired[WaitingDays | None]
    # Runs of versions 1.0.0 and 1.1.0 lack it.
    rule: NotRequired[str]
    # Only for a network.
    transfers: NotRequired[list[TransferLongRun]]
    # Only where a cap is given.
    cap: NotRequired[float]
    mean_cap_adjustment: NotRequired[float]
    mean_cap_adjustment_standard_error: NotRequired[float | None]


class Worth(TypedDict, total=False):
    """Money has no unit. Each difference is from the first option."""

    mean_revenue: float
    mean_revenue_standard_error: float | None
    mean_consumer_receipt: float
    mean_consumer_receipt_standard_error: float | None
    npv: float
    npv_standard_error: float | None
    npv_difference: float
    npv_difference_standard_error: float | None
    npv_difference_is_within_noise: bool
    consumer_npv_difference: float
    consumer_npv_difference_standard_error: float | None
    consumer_npv_difference_is_within_noise: bool
    break_even_cost: float


class ComparedOption(Worth):
    """It has the keys of `Worth` only where a revenue is given."""

    name: str
    cost: float
    yearly_cost: float
    target_pct: float
    target_is_approved: NotRequired[bool]
    range_pct: list[float]
    minimum_pct: float
    mean_pct: float
    mean_standard_error_pct: float | None
    mean_difference_pct: float
    mean_difference_standard_error_pct: float | None
    mean_difference_is_within_noise: bool
    years_below_minimum_pct: float
    years_below_minimum_standard_error_pct: float | None
    lost_energy_gwh: float
    assumed_values: list[str]


class ComparedOptions(RunSettings):
    revenue: float | None
    cap: float | None
    floor: float | None
    discount_pct: float
    # Runs of version 1.1.0 lack these two, and settled each year alone.
    assessment_years: NotRequired[int]
    rule: NotRequired[str]
    options: list[ComparedOption]
    cautions: list[str]
