format: 1
kind: hazards
name: Hanhikivi off-site power
notes: >-
  Figures from Biese (2018), LOOP frequency estimates due to external events, Fennovoima. These
  inputs are not printed there, and are inferred from its results: the chance that one storm cuts
  both routes, the area of the forest, that the site section has no forest, and that a lightning
  fault of all four lines takes 15 hours to repair.

groups: # The sections make them 20.1 km and 18.28 km long.
  400 kV:
    circuits: 2
    faults_per_100km_year: 0.25
    technical_pct: 2
    lightning_pct: 71
    unknown_pct: 5
    transient_pct: 64
    permanent_pct: 10
  110 kV:
    circuits: 2
    faults_per_100km_year: 2.05
    technical_pct: 0.25
    lightning_pct: 36
    unknown_pct: 38
    transient_pct: 78
    permanent_pct: 4

sections: # For storms, both routes of the corridor count as the longer one, 13.89 km.
  - {name: Hanhikivi site, length_km: 1.45, groups: [400 kV], forest_pct: 0}
  - {name: Hanhikivi to Hurmasperä, length_km: 4.76, groups: [400 kV, 110 kV]}
  - {name: Hurmasperä to Hanhela, length_km: 13.89, groups: [400 kV], corridor: Inland}
  - {name: Hurmasperä to Pihlajamaa, length_km: 6.24, groups: [110 kV], corridor: Inland}
  - {name: Pihlajamaa to Valkeus, length_km: 7.28, groups: [110 kV], corridor: Inland}

technical:
  common_cause_pct: 5
  transient_mttr_hours: 0.008333 # 30 seconds
  permanent_mttr_hours: 10

lightning:
  unknown_share_pct: 50
  transient_mttr_hours: 0.008333
  permanent_mttr_hours: 10
  spread_pct: 5
  spread_from: 400 kV
  spread_mttr_hours: 15

grid_collapse: {per_year: 0.0333, mttr_hours: 0.75}

weather:
  - {name: Strong wind, per_year: 2.0e-4, mttr_hours: 15}
  - {name: Ice, per_year: 4.31e-7, mttr_hours: 15}

storms:
  - name: Tornado
    towards_pct: 50
    mttr_hours: 15
    classes:
      - {name: F5, per_km2_year: 2.61e-8, path_km: 54.6, all_routes_pct: 100}
      - {name: F4, per_km2_year: 1.26e-7, path_km: 43.6, all_routes_pct: 95}
      - {name: F3, per_km2_year: 6.08e-7, path_km: 22.5, all_routes_pct: 90}
      - {name: F2, per_km2_year: 2.94e-6, path_km: 10.7, all_routes_pct: 75}
      - {name: F1, per_km2_year: 1.42e-5, path_km: 4.7, all_routes_pct: 50}
  - name: Downburst
    towards_pct: 50
    factor: 0.1
    mttr_hours: 15
    classes:
      - {name: F3, per_km2_year: 9.02e-6, path_km: 27.4, all_routes_pct: 95}
      - {name: F2, per_km2_year: 4.35e-5, path_km: 21.9, all_routes_pct: 90}
      - {name: F1, per_km2_year: 2.10e-4, path_km: 11.3, all_routes_pct: 80}

wildfire:
  fires_per_year: 120
  forest_km2: 13680
  width_km: 0.0801
  towards_pct: 50
  damage_pct: 10
  mttr_hours: 15
