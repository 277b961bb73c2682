format: 1
name: Offshore hybrid (made up)
dataset: ghd-2016
capacity_mw: 1800
arrangement: bipole-metallic-return
equipment:
  offshore-converter:
    name: Offshore converter
    based_on: converter
    mttr_hours: 48
    justification: A made-up allowance for reaching the platform.
  offshore-transformer:
    name: Offshore transformer
    based_on: transformer-vsc
    mttr_days: 90
    justification: A made-up allowance for a heavy lift at sea.
items:
- name: GB converter
  equipment: converter
  at: gb
- name: GB transformers
  equipment: transformer-vsc
  units: 2
  at: gb
- name: West cable
  equipment: hvdc-subsea-xlpe
  length_km: 200
  at: west
- name: Platform converter
  equipment: offshore-converter
  at: hub
- name: Platform transformers
  equipment: offshore-transformer
  units: 2
  at: hub
- name: East cable
  equipment: hvdc-subsea-xlpe
  length_km: 120
  at: east
- name: NL converter
  equipment: converter
  at: nl
- name: NL transformers
  equipment: transformer-vsc
  units: 2
  at: nl
voltage_kv: 525
network:
  terminals:
    gb:
      country: GB
      capacity_mw: 1800
    hub:
      name: Platform
      capacity_mw: 2000
      offshore: true
    nl:
      country: NL
      capacity_mw: 2000
  legs:
    west:
      between:
      - gb
      - hub
      capacity_mw: 1800
    east:
      between:
      - hub
      - nl
      capacity_mw: 2000
  transfers:
  - name: GB to NL
    from:
    - gb
    to:
    - nl
  - name: Wind to shore
    from:
    - hub
    to:
    - gb
    - nl
