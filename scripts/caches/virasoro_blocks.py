"""Tabulate a theory's blocks and structure constants, in both channels of genus 2."""

from strebel.theories.genus2_tables import Resolution, both_channels, save_tables
from strebel.workflow.jobs import logged

with logged(snakemake):
    wanted = snakemake.wildcards
    theory = Resolution(wanted.theory == "timelike", int(wanted.level), float(wanted.step))
    save_tables(snakemake.output[0], both_channels(theory))
