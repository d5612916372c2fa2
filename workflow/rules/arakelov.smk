# The invariants φ and δ.


use rule weyl_anomaly as kawazumi_zhang with:
    input:
        [],
    output:
        "results/tables/kawazumi_zhang.csv",
    log:
        "results/logs/kawazumi_zhang.log",
    params:
        call=call("arakelov.invariants.kawazumi_zhang_check", **settings["kawazumi_zhang"]),


use rule weyl_anomaly as faltings_delta with:
    input:
        [],
    output:
        "results/tables/faltings_delta.csv",
    log:
        "results/logs/faltings_delta.log",
    params:
        call=call("arakelov.invariants.faltings_delta_check", **settings["faltings_delta"]),


use rule weyl_anomaly as smallest_phi with:
    input:
        [],
    output:
        "results/tables/smallest_phi.csv",
    log:
        "results/logs/smallest_phi.log",
    resources:
        mem_mb=1000,
        runtime=minutes(30 * settings["smallest_phi"]["starts"]),
    params:
        call=call("arakelov.minima.smallest_phi", **settings["smallest_phi"]),
