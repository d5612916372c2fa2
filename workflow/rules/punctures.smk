# Surfaces with several punctures, and the measure from determinants.


use rule weyl_anomaly as puncture_separations with:
    input:
        [],
    output:
        "results/tables/puncture_separations.csv",
    log:
        "results/logs/puncture_separations.log",
    params:
        call=call("geometry.punctures.puncture_separations", **settings["puncture_separations"]),


use rule weyl_anomaly as determinant_direct with:
    input:
        spectral=expand("results/cache/lattices_g{genus}.spectral.npz", genus=[1, 2, 3, 4]),
    output:
        "results/tables/determinant_direct.csv",
    log:
        "results/logs/determinant_direct.log",
    params:
        call=call("geometry.log_z.determinant_direct", **settings["determinant_direct"]),


use rule weyl_anomaly as polyakov_measure with:
    input:
        [],
    output:
        "results/tables/polyakov_measure.csv",
    log:
        "results/logs/polyakov_measure.log",
    params:
        call=call("geometry.punctures.polyakov_measure", **settings["polyakov_measure"]),


use rule weyl_anomaly as inverse_map with:
    input:
        [],
    output:
        "results/tables/inverse_map.csv",
    log:
        "results/logs/inverse_map.log",
    params:
        call=call(
            "geometry.inverse_map.inverse_map", **without(settings["inverse_map"], "perimeters")
        ),


use rule weyl_anomaly as sphere_cells with:
    input:
        [],
    output:
        "results/tables/sphere_cells.csv",
    log:
        "results/logs/sphere_cells.log",
    params:
        call=call(
            "geometry.sphere_cells.cell_walls", perimeters=settings["inverse_map"]["perimeters"]
        ),


use rule weyl_anomaly as quartic_region with:
    input:
        [],
    output:
        "results/tables/quartic_region.csv",
    log:
        "results/logs/quartic_region.log",
    params:
        call=call("geometry.sphere_cells.quartic_region"),
