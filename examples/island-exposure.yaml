format: 1
kind: exposure
name: Newfoundland without the Labrador-Island Link
notes: >-
  Peaks, supply, return period and repair time are from Nalcor Energy (2011), Labrador-Island HVdc
  Link and Island Interconnected System Reliability, Tables 5 and 6. Its load shape is unpublished,
  so this one is made up: invented seasons, days and weather, on a duration curve drawn through the
  hours of exposure in those tables. The worst windows therefore differ from the report's. The
  generators are made up too.

load: island-load.csv
peak_mw: 1704 # 2017
supply_mw: 1468.5
return_period_years: 50
repair_days: 14
additions: {unit_mw: 50, up_to: 5}

years:
  - {year: 2022, peak_mw: 1776, supply_mw: 1418.5}
  - {year: 2027, peak_mw: 1856, supply_mw: 1368.5}
  - {year: 2032, peak_mw: 1934, supply_mw: 1368.5}
  - {year: 2036, peak_mw: 1992, supply_mw: 1391.5}
  - {year: 2037, peak_mw: 2006, supply_mw: 1561.5}

generators:
  - {name: Large hydro, mw: 150, units: 4, forced_outage_rate: 0.01}
  - {name: Small hydro, mw: 75, units: 8, forced_outage_rate: 0.02}
  - {name: Thermal, mw: 170, units: 3, forced_outage_rate: 0.1}
  - {name: Combustion turbines, mw: 50, units: 5, forced_outage_rate: 0.1}
