"""Clearance pages."""
