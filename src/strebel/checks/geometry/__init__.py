"""Checks of surfaces and free fields past the paper."""
