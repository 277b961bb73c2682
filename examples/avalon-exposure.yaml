format: 1
kind: exposure
name: Eastern Newfoundland without lines TL202 and TL206
notes: >-
  The comparison for 2017 in Table 5 of Nalcor Energy (2011), Labrador-Island HVdc Link and Island
  Interconnected System Reliability. The load shape is the made-up one of island-exposure.yaml.

load: island-load.csv
peak_mw: 1142
supply_mw: 965.2
return_period_years: 25
repair_days: 14

years:
  - {year: 2012, peak_mw: 1052, supply_mw: 635.1}
