"""The cap and floor, year by year and period by period, as Ofgem settles them.

The sources are Ofgem's Interconnector Cap and Floor Regime Handbook (December 2024), sections 4.2
to 4.4, and its Cap and Floor Financial Model 2 (CFFM2) for IFA2, version 1.4.
"""
