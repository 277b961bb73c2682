"""Reads a workbook in the original SKM/GHD layout, which GHD (2016), Appendix B describes."""
