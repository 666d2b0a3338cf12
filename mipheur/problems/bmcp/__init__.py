"""Budgeted maximum coverage."""
