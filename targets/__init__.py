"""Submissions, review, the register, and cap and floor."""
