"""CFT correlators and string amplitudes on Riemann surfaces glued from ribbon graphs.

The names exported here are the stable interface (docs/library.md). Submodules are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from strebel import exact as exact
    from strebel.amplitudes.any_matter import string_amplitude as string_amplitude
    from strebel.amplitudes.c1_scattering import c1_amplitude as c1_amplitude
    from strebel.amplitudes.c1_vacuum import c1_free_energy as c1_free_energy
    from strebel.amplitudes.complex_string import (
        complex_liouville_amplitude as complex_liouville_amplitude,
    )
    from strebel.amplitudes.gravitons import graviton_amplitude as graviton_amplitude
    from strebel.amplitudes.minimal_string import minimal_string_volume as minimal_string_volume
    from strebel.amplitudes.stored_samples import load_samples as load_samples
    from strebel.amplitudes.tachyons import tachyon_amplitude as tachyon_amplitude
    from strebel.amplitudes.type0b import type0b_amplitude as type0b_amplitude
    from strebel.amplitudes.vertices import string_vertex as string_vertex
    from strebel.amplitudes.weil_petersson import hyperbolic_integral as hyperbolic_integral
    from strebel.arakelov.delta import faltings_delta as faltings_delta
    from strebel.arakelov.green import arakelov_green as arakelov_green
    from strebel.arakelov.phi import kawazumi_zhang as kawazumi_zhang
    from strebel.fields.free.boson import compact_partition_function as compact_partition_function
    from strebel.fields.free.boson import log_partition_function as log_partition_function
    from strebel.fields.free.flat_torus import OnePoint as OnePoint
    from strebel.fields.free.flat_torus import one_point_functions as one_point_functions
    from strebel.fields.free.ghosts import bc_correlator as bc_correlator
    from strebel.fields.free.integrand import string_integrand as string_integrand
    from strebel.fields.free.lattice_boson import LatticeBoson as LatticeBoson
    from strebel.fields.free.lattice_boson import lattice_boson as lattice_boson
    from strebel.fields.free.polyakov import log_string_measure as log_string_measure
    from strebel.fields.virasoro.block_series import block_coefficients as block_coefficients
    from strebel.fields.virasoro.block_series import nome_series as nome_series
    from strebel.fields.virasoro.blocks import virasoro_block as virasoro_block
    from strebel.fields.virasoro.classic import sphere_block as sphere_block
    from strebel.fields.virasoro.classic import sphere_block_in_nome as sphere_block_in_nome
    from strebel.fields.virasoro.classic import torus_block as torus_block
    from strebel.fields.virasoro.conventions import b_from_c as b_from_c
    from strebel.fields.virasoro.conventions import c_from_b as c_from_b
    from strebel.fields.virasoro.conventions import momentum_from_weight as momentum_from_weight
    from strebel.fields.virasoro.conventions import weight_from_momentum as weight_from_momentum
    from strebel.fields.virasoro.kernels import fusion_kernel as fusion_kernel
    from strebel.fields.virasoro.kernels import modular_kernel as modular_kernel
    from strebel.fields.virasoro.super_blocks import super_block as super_block
    from strebel.fields.virasoro.truncation import Series as Series
    from strebel.graphs.channel_lists import enumerate_channels as enumerate_channels
    from strebel.graphs.channels import Channel as Channel
    from strebel.graphs.enumeration import enumerate_graphs as enumerate_graphs
    from strebel.graphs.random_graphs import random_graph as random_graph
    from strebel.graphs.ribbon import RibbonGraph as RibbonGraph
    from strebel.hyperbolic.find import find_hyperbolic as find_hyperbolic
    from strebel.hyperbolic.find import hyperbolic_surface as hyperbolic_surface
    from strebel.hyperbolic.surface import HyperbolicSurface as HyperbolicSurface
    from strebel.moduli.integrate import integrate as integrate
    from strebel.moduli.modular_integral import modular_integral as modular_integral
    from strebel.montecarlo.estimate import Estimate as Estimate
    from strebel.montecarlo.samples import Samples as Samples
    from strebel.special.barnes import double_gamma as double_gamma
    from strebel.special.barnes import double_sine as double_sine
    from strebel.special.barnes import upsilon as upsilon
    from strebel.special.theta import riemann_theta as riemann_theta
    from strebel.special.torus_functions import dedekind_eta as dedekind_eta
    from strebel.special.torus_functions import jacobi_theta as jacobi_theta
    from strebel.special.torus_functions import reduce_period_matrix as reduce_period_matrix
    from strebel.special.winding import winding_sum as winding_sum
    from strebel.support.errors import AccuracyWarning as AccuracyWarning
    from strebel.surfaces.inverse.find import find_surface as find_surface
    from strebel.surfaces.plumbing.flat_frame import flat_surface as flat_surface
    from strebel.surfaces.plumbing.plumb import plumb as plumb
    from strebel.surfaces.plumbing.plumbed_surface import PlumbedSurface as PlumbedSurface
    from strebel.surfaces.solve import solve as solve
    from strebel.surfaces.surface import Surface as Surface
    from strebel.theories.batch import Batch as Batch
    from strebel.theories.cft import CFT as CFT
    from strebel.theories.cft import cft_partition_function as cft_partition_function
    from strebel.theories.circle import Circle as Circle
    from strebel.theories.correlators import Correlator as Correlator
    from strebel.theories.correlators import correlator as correlator
    from strebel.theories.dozz import liouville_structure_constant as liouville_structure_constant
    from strebel.theories.fermion import Fermion as Fermion
    from strebel.theories.free_boson import FreeBoson as FreeBoson
    from strebel.theories.free_boson import log_free_boson as log_free_boson
    from strebel.theories.genus2_tables import log_liouville as log_liouville
    from strebel.theories.lattice import Lattice as Lattice
    from strebel.theories.liouville import Liouville as Liouville
    from strebel.theories.liouville import liouville_correlator as liouville_correlator
    from strebel.theories.minimal_model import MinimalModel as MinimalModel
    from strebel.theories.ribbon_frame import find_plumbing as find_plumbing
    from strebel.theories.super_liouville import SuperLiouville as SuperLiouville
    from strebel.theories.theory import Theory as Theory
    from strebel.theories.timelike import TimelikeLiouville as TimelikeLiouville

# Imported on first use: every cluster job parses the Snakefile, which must not load NumPy.
_MODULE_OF = {
    "AccuracyWarning": "support.errors",
    "Batch": "theories.batch",
    "CFT": "theories.cft",
    "Channel": "graphs.channels",
    "Circle": "theories.circle",
    "Correlator": "theories.correlators",
    "Estimate": "montecarlo.estimate",
    "Fermion": "theories.fermion",
    "FreeBoson": "theories.free_boson",
    "HyperbolicSurface": "hyperbolic.surface",
    "Lattice": "theories.lattice",
    "LatticeBoson": "fields.free.lattice_boson",
    "Liouville": "theories.liouville",
    "MinimalModel": "theories.minimal_model",
    "OnePoint": "fields.free.flat_torus",
    "PlumbedSurface": "surfaces.plumbing.plumbed_surface",
    "RibbonGraph": "graphs.ribbon",
    "Samples": "montecarlo.samples",
    "Series": "fields.virasoro.truncation",
    "SuperLiouville": "theories.super_liouville",
    "Surface": "surfaces.surface",
    "Theory": "theories.theory",
    "TimelikeLiouville": "theories.timelike",
    "arakelov_green": "arakelov.green",
    "b_from_c": "fields.virasoro.conventions",
    "bc_correlator": "fields.free.ghosts",
    "block_coefficients": "fields.virasoro.block_series",
    "c1_amplitude": "amplitudes.c1_scattering",
    "c1_free_energy": "amplitudes.c1_vacuum",
    "c_from_b": "fields.virasoro.conventions",
    "cft_partition_function": "theories.cft",
    "compact_partition_function": "fields.free.boson",
    "complex_liouville_amplitude": "amplitudes.complex_string",
    "correlator": "theories.correlators",
    "dedekind_eta": "special.torus_functions",
    "double_gamma": "special.barnes",
    "double_sine": "special.barnes",
    "enumerate_channels": "graphs.channel_lists",
    "enumerate_graphs": "graphs.enumeration",
    "faltings_delta": "arakelov.delta",
    "find_hyperbolic": "hyperbolic.find",
    "find_plumbing": "theories.ribbon_frame",
    "find_surface": "surfaces.inverse.find",
    "flat_surface": "surfaces.plumbing.flat_frame",
    "fusion_kernel": "fields.virasoro.kernels",
    "graviton_amplitude": "amplitudes.gravitons",
    "hyperbolic_integral": "amplitudes.weil_petersson",
    "hyperbolic_surface": "hyperbolic.find",
    "integrate": "moduli.integrate",
    "jacobi_theta": "special.torus_functions",
    "kawazumi_zhang": "arakelov.phi",
    "lattice_boson": "fields.free.lattice_boson",
    "liouville_correlator": "theories.liouville",
    "liouville_structure_constant": "theories.dozz",
    "load_samples": "amplitudes.stored_samples",
    "log_free_boson": "theories.free_boson",
    "log_liouville": "theories.genus2_tables",
    "log_partition_function": "fields.free.boson",
    "log_string_measure": "fields.free.polyakov",
    "minimal_string_volume": "amplitudes.minimal_string",
    "modular_integral": "moduli.modular_integral",
    "modular_kernel": "fields.virasoro.kernels",
    "momentum_from_weight": "fields.virasoro.conventions",
    "nome_series": "fields.virasoro.block_series",
    "one_point_functions": "fields.free.flat_torus",
    "plumb": "surfaces.plumbing.plumb",
    "random_graph": "graphs.random_graphs",
    "reduce_period_matrix": "special.torus_functions",
    "riemann_theta": "special.theta",
    "solve": "surfaces.solve",
    "sphere_block": "fields.virasoro.classic",
    "sphere_block_in_nome": "fields.virasoro.classic",
    "string_amplitude": "amplitudes.any_matter",
    "string_integrand": "fields.free.integrand",
    "string_vertex": "amplitudes.vertices",
    "super_block": "fields.virasoro.super_blocks",
    "tachyon_amplitude": "amplitudes.tachyons",
    "torus_block": "fields.virasoro.classic",
    "type0b_amplitude": "amplitudes.type0b",
    "upsilon": "special.barnes",
    "virasoro_block": "fields.virasoro.blocks",
    "weight_from_momentum": "fields.virasoro.conventions",
    "winding_sum": "special.winding",
}
__all__ = [*_MODULE_OF, "exact"]


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version(__name__)
    if name == "exact":
        return import_module("strebel.exact")
    if name not in _MODULE_OF:
        raise AttributeError(f"module 'strebel' has no attribute {name!r}")
    return getattr(import_module(f"strebel.{_MODULE_OF[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
