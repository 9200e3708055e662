"""Keeps every open screen up to date. A push is a hint; the database is the truth."""
