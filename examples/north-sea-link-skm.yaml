# Inferred: GHD (2016) prints SKM's results (Tables 13 and 15, 92.68%) but not its inputs.
# They fit a design with no transformers and with one pole maintained at a time.
format: 1
name: North Sea Link as SKM modelled it (inferred)
dataset: skm-2013
capacity_mw: 1400
arrangement: bipole-no-return
equipment:
  tunnel-and-lake:
    name: Tunnel and lake cable
    based_on: hvdc-subsea-mind
    external_failures_per_km_year: 0.0001875
    mttr_days: 120
    mttr_high_days: 120
    justification: >-
      The dataset's low external rate, and 120 days in any weather.
      Inferred from GHD (2016), Tables 13 and 15.
items:
  - {name: Converters, equipment: converter, units: 2}
  - {name: Offshore cable, equipment: hvdc-subsea-mind, length_km: 714}
  - {name: Tunnel and lake, equipment: tunnel-and-lake, length_km: 4.9}
  - {name: Onshore cable, equipment: hvdc-onshore-mind, length_km: 4}
maintenance:
  available_capacity_pct: 50
  justification: One pole is maintained at a time. Inferred from GHD (2016), Table 15.
