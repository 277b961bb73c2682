# A made-up link's cap and floor, for `linktarget settle`. Money is in millions.
format: 1
name: Made-up link
capacity_mw: 1000
target_pct: 96.5
regime_start: 2019-01-01
first_year_end: 2020-03-31  # Later years end on this day too.
floor_start: 2019-07-31
assessment_years: 5         # Or 1, for a project-financed link.
discount_pct: 3.945         # Real.
cap: 60.4                   # A year, in base prices.
floor: 37.8
base_index: 100
level_changes:
  - {from: 2024-04-01, cap: 1.2, floor: 0.9}
years:
  - {index: 108.1, revenue: 78, outage_mwh: 310000, floor_outage_mwh: 120000}
  - {index: 109.8, revenue: 61, outage_mwh: 95000}
  # A cable fault, of which the regulator excused most as an exceptional event.
  - {index: 116.1, revenue: 52, outage_mwh: 2100000, exceptional_mwh: 1500000}
  - {index: 131.0, revenue: 128, outage_mwh: 160000, allowed_mwh: 48000}
  - {index: 140.8, revenue: 97, outage_mwh: 240000, pass_through: 0.4}
  - {index: 145.5, revenue: 96, outage_mwh: 130000}
  - {index: 150.0, revenue: 85}  # With no outage_mwh, a year is a forecast.
