"""Importing a workbook in the original SKM/GHD layout, with its reconciliation."""
