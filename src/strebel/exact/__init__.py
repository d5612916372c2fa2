"""The known values of the amplitudes, under the same names and with the same arguments.

Nothing here knows of a worldsheet. Where no value is known, a function raises `ValueError`.
"""

from strebel.exact.c1_string import c1_amplitude, c1_free_energy, type0b_amplitude
from strebel.exact.complex_string import complex_liouville_amplitude
from strebel.exact.gravitons import graviton_amplitude, graviton_imaginary_part
from strebel.exact.gravity import pure_gravity
from strebel.exact.volumes import minimal_string_volume
from strebel.exact.weil_petersson import weil_petersson_volume

__all__ = [
    "c1_amplitude",
    "c1_free_energy",
    "complex_liouville_amplitude",
    "graviton_amplitude",
    "graviton_imaginary_part",
    "minimal_string_volume",
    "pure_gravity",
    "type0b_amplitude",
    "weil_petersson_volume",
]
