# GHD (2016), Table 12 and section 5.1. The report's target is 92.86% (Table 13).
format: 1
name: North Sea Link
dataset: ghd-2016
capacity_mw: 1400
arrangement: bipole-no-return
equipment:
  tunnel-and-lake:
    name: Tunnel and lake cable
    based_on: hvdc-subsea-mind
    external_failures_per_km_year: 0.0001575
    mttr_days: 120
    mttr_high_days: 150
    justification: >-
      Sheltered from third parties, but hard to reach for a repair: GHD (2016), section 5.1.
      The high MTTR of 150 days is not printed. It is inferred from Table 14.
items:
  - {name: Converters, equipment: converter, units: 2}
  - {name: Transformers, equipment: transformer-vsc, units: 4}
  - {name: Offshore cable, equipment: hvdc-subsea-mind, length_km: 714}
  - {name: Tunnel and lake, equipment: tunnel-and-lake, length_km: 4.9}
  - {name: Onshore cable, equipment: hvdc-onshore-mind, length_km: 4}
