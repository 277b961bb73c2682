"""Organisations, users, roles, access grants and the audit trail."""
