"""Solve the nodes of the quadrature rule at genus 1."""

from strebel.moduli.measures import MEASURES
from strebel.moduli.problem import Problem
from strebel.moduli.quadrature import torus_quadrature
from strebel.workflow.jobs import logged

with logged(snakemake):
    problem = Problem(1, 1, MEASURES[snakemake.wildcards.measure], snakemake.params.tolerance)
    torus_quadrature(problem, snakemake.params.max_im_tau).save(snakemake.output[0])
