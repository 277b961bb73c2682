format: 1
kind: recovery
name: River station in the flood season
notes: >-
  Made up: no real station or failure data. Twelve units feed two lines. When a line trips, the
  operator moves its units to the other side through one tie breaker, which both sides share.

mission_days: 90
unit_mw: 50
missions: 10000000

assets:
  turbine: {failures_per_year: 0.2}
  west bus: {weibull: {shape: 2, scale_years: 40}, age_years: 30}
  east bus: {weibull: {shape: 2, scale_years: 40}, age_years: 8}
  west line: {failures_per_year: 0.4}
  east line: {probability: 0.06}
  tie breaker: {lognormal: {median_years: 20, sigma: 0.5}, age_years: 45}
  west disconnector: {failures_per_year: 0.02}
  east disconnector: {failures_per_year: 0.02}

sections:
  - name: West
    generators: [{asset: turbine, units: 6}]
    watches: [west bus, west line]
    states:
      - failed: [west line]
        lost_units: 1
        sequences:
          - name: Move to the east line
            units: 5
            operates: [tie breaker, west disconnector, east line]
      - failed: [west bus]
        lost_units: 3
        sequences:
          - {name: Split the bus, units: 3, operates: [west disconnector]}
    otherwise_lost_units: 6
  - name: East
    generators: [{asset: turbine, units: 6}]
    watches: [east bus, east line]
    states:
      - failed: [east line]
        lost_units: 1
        sequences:
          - name: Move to the west line
            units: 5
            operates: [tie breaker, east disconnector, west line]
      - failed: [east bus]
        lost_units: 3
        sequences:
          - {name: Split the bus, units: 3, operates: [east disconnector]}
    otherwise_lost_units: 6

variant:
  name: New west bus and tie breaker
  assets:
    west bus: {weibull: {shape: 2, scale_years: 40}}
    tie breaker: {lognormal: {median_years: 20, sigma: 0.5}}
