"""The amplitudes that a config or the command can name. Nothing here may import NumPy."""

from typing import NamedTuple


class Amplitude(NamedTuple):
    module: str  # of strebel.amplitudes, whose function `background` takes the arguments
    string: str  # what the command's --string calls it
    numbers: tuple[str, ...]  # the arguments that are one number or word each
    lists: tuple[str, ...] = ()
    place: str = ""  # the argument that is file.py:name, and gets any keys that are not these
    exact: str = ""  # the function of strebel.exact, if it has another name

    @property
    def arguments(self) -> tuple[str, ...]:
        return (*self.numbers, *self.lists, *filter(None, [self.place]))


AMPLITUDES = {
    "c1_amplitude": Amplitude(
        "c1_scattering", "c1", ("genus", "radius", "energy"), ("incoming", "outgoing")
    ),
    "type0b_amplitude": Amplitude(
        "type0b", "type0b", ("genus", "energy"), ("incoming", "outgoing")
    ),
    "c1_free_energy": Amplitude("c1_vacuum", "c1", ("genus", "radius")),
    "minimal_string_volume": Amplitude("minimal_string", "minimal", ("genus", "c"), ("momenta",)),
    "complex_liouville_amplitude": Amplitude(
        "complex_string", "complex", ("genus", "b"), ("momenta",)
    ),
    "graviton_amplitude": Amplitude("gravitons", "gravitons", ("genus", "s", "t")),
    "string_amplitude": Amplitude(
        "any_matter", "own", ("genus", "punctures", "contour"), place="matter"
    ),
    "hyperbolic_integral": Amplitude(
        "weil_petersson",
        "hyperbolic",
        ("genus",),
        ("boundaries",),
        "function",
        "weil_petersson_volume",
    ),
    "string_vertex": Amplitude(
        "vertices", "vertex", ("genus", "punctures", "boundary_length"), place="matter"
    ),
}
