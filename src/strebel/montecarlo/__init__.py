"""Estimates from Sobol replicates and adaptive rules. Nothing here knows any geometry."""
