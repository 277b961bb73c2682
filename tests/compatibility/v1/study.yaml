format: 1
kind: redundancy
name: Labrador-Island Link
notes: >-
  Figures from SNC-Lavalin (2012), Reliability & Availability Assessment of the HVdc Island Link,
  sections 2 and 3. The common-mode line rate is the 0.0191 per 100 km that its tables use, which
  its text rounds to 0.02. The cable pair's figures are taken as printed.
system: bipole

blocks:
  # Components: Tables 2-3, 2-4 and 3-1, and sections 2.1 to 2.4 and 3.5.
  line-1: {failures_per_100km_year: 0.191, length_km: 388, mttr_hours: 1.78}
  line-2: {failures_per_100km_year: 0.191, length_km: 680, mttr_hours: 1.78}
  line-1-common: {failures_per_100km_year: 0.0191, length_km: 388, mttr_hours: 24}
  line-2-common: {failures_per_100km_year: 0.0191, length_km: 680, mttr_hours: 24}
  cable-pair: {failures_per_year: 0.00222, mttr_hours: 4163}
  all-three-cables: {failures_per_year: 0.001, mttr_hours: 4380}
  converter: {failures_per_year: 1.64, mttr_hours: 13.8}
  converter-common: {failures_per_year: 0.24, mttr_hours: 0.13}
  maintenance: {failures_per_year: 2, mttr_hours: 72}
  electrode-line: {failures_per_100km_year: 0.05, length_km: 400, mttr_hours: 24}
  transformer: {failures_per_year: 0.01, mttr_hours: 4380, spare: {shared_by: 6, swap_hours: 168}}

  # The whole link is lost: Table 3-2.
  pole: {series: [line-1, cable-pair, line-2]}
  both-poles: {parallel: [pole, pole]}
  both-converters: {parallel: [converter, converter]}
  station: {series: [converter-common, both-converters]}
  bipole: {series: [station, line-1-common, both-poles, all-three-cables, line-2-common, station]}

  # One pole is lost: Table 3-3, and the same where the station ground may not carry current.
  reduced-power: {series: [maintenance, converter, pole, pole, converter]}
  reduced-power-with-electrode: {series: [reduced-power, electrode-line]}

  # Its availability is that of the link at full power.
  full-power: {series: [bipole, reduced-power]}

sweeps:
  - name: Repair of a common-mode line fault # Section 4.1
    vary: [line-1-common, line-2-common]
    values: [24, 96, 168, 336]
  - name: Repair of every line fault # Table 4-5
    vary: [line-1, line-2, line-1-common, line-2-common]
    values: [24, 48, 72, 96, 120, 144, 168, 336]

repair_limits:
  - name: Common-mode line repair for 0.5% # Section 3.5
    vary: [line-1-common, line-2-common]
    unavailability_pct: 0.5
