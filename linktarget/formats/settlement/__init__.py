"""A settlement as a report, as the working of each figure, and as a workbook."""
