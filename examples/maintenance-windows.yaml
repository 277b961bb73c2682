format: 1
kind: windows
name: The link out over a holiday weekend
notes: >-
  Made up: no real grid or load. The north generates and the south consumes. Three AC corridors
  and the link join them. The load covers ten days from a Wednesday, with a four-day holiday.

buses:
  - {id: Hydro, load_mw: 100, generation_mw: 2600}
  - {id: Coast, load_mw: 200, generation_mw: 1800}
  - {id: Uplands, load_mw: 150}
  - {id: Midlands, load_mw: 350, generation_mw: 300}
  - {id: City, load_mw: 1500, generation_mw: 900}
  - {id: Port, load_mw: 700, generation_mw: 300}
  - {id: Valley, load_mw: 500}

branches:
  - {id: North tie, from: Hydro, to: Coast, reactance_pu: 0.02, rating_mw: 1200, failures_per_year: 0.3, mttr_hours: 10}
  - {id: West 1, from: Hydro, to: Uplands, reactance_pu: 0.03, rating_mw: 800, failures_per_year: 0.5, mttr_hours: 12}
  - {id: West 2, from: Hydro, to: Uplands, reactance_pu: 0.03, rating_mw: 800, failures_per_year: 0.5, mttr_hours: 12}
  - {id: West 3, from: Uplands, to: Valley, reactance_pu: 0.04, rating_mw: 700, failures_per_year: 0.6, mttr_hours: 12}
  - {id: Centre 1, from: Coast, to: Midlands, reactance_pu: 0.04, rating_mw: 800, failures_per_year: 0.6, mttr_hours: 10}
  - {id: Centre 2, from: Uplands, to: Midlands, reactance_pu: 0.03, rating_mw: 600, failures_per_year: 0.4, mttr_hours: 10}
  - {id: Centre 3, from: Midlands, to: City, reactance_pu: 0.04, rating_mw: 800, failures_per_year: 0.5, mttr_hours: 10}
  - {id: East 1, from: Coast, to: Port, reactance_pu: 0.09, rating_mw: 650, failures_per_year: 0.9, mttr_hours: 14}
  - {id: Ring 1, from: Valley, to: City, reactance_pu: 0.02, rating_mw: 700, failures_per_year: 0.2, mttr_hours: 8}
  - {id: Ring 2, from: City, to: Port, reactance_pu: 0.02, rating_mw: 700, failures_per_year: 0.2, mttr_hours: 8}
  - {id: Ring 3, from: Port, to: Valley, reactance_pu: 0.04, rating_mw: 600, failures_per_year: 0.3, mttr_hours: 8}

link: {from: Hydro, to: City, capacity_mw: 500}
outage: bipole
maintenance_hours: 48

start: 2027-03-24 00:00
period_hours: 6
load_pct: [
  60, 88, 92, 100,
  59, 86, 88, 91,
  54, 64, 66, 72,
  50, 61, 63, 68,
  48, 56, 58, 64,
  49, 60, 63, 71,
  56, 84, 87, 95,
  58, 85, 88, 96,
  57, 83, 86, 93,
  56, 80, 78, 82,
]
