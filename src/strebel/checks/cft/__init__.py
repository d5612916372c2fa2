"""Checks of plumbing, blocks and correlators."""
