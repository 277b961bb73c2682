# Inferred: GHD (2016), section 5.2, prints 97.6% for a link like Nemo, but not its inputs.
# On skm-2013 and without the transformers, this design gives the report's 97.5%.
format: 1
name: Nemo-like link (inferred)
dataset: ghd-2016
capacity_mw: 1000
arrangement: symmetrical-monopole
items:
  - {name: Converters, equipment: converter, units: 2}
  - {name: Transformers, equipment: transformer-vsc, units: 2}
  - {name: Subsea cable, equipment: hvdc-subsea-xlpe, length_km: 130}
  - {name: Onshore cable, equipment: hvdc-onshore-xlpe, length_km: 11.5}
