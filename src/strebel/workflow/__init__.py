"""The glue between the library and the Snakemake workflow."""
