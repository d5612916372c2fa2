# A rule for each amplitude, from the chunks that moduli.smk samples; then the table of them all.

MOST_SAMPLES = max(sample_count([name]) for name in settings["amplitudes"]["samplers"])


rule virasoro_shapiro:
    input:
        **chunks_of("tachyons_n4"),
    output:
        "results/tables/amplitudes/virasoro_shapiro.csv",
    log:
        "results/logs/amplitudes/virasoro_shapiro.log",
    group:
        if_grouped("tables")
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=700 + MOST_SAMPLES // 1000,
        runtime=minutes(60 + 2e-4 * MOST_SAMPLES),
    params:
        call=amplitude("virasoro_shapiro", "exponents"),
    script:
        "../../scripts/tables/amplitude.py"


use rule virasoro_shapiro as dotsenko_fateev with:
    input:
        **chunks_of("tachyons_n5"),
    output:
        "results/tables/amplitudes/dotsenko_fateev.csv",
    log:
        "results/logs/amplitudes/dotsenko_fateev.log",
    params:
        call=amplitude("dotsenko_fateev"),


use rule virasoro_shapiro as contact_term with:
    input:
        **chunks_of("contact_n5", "contact_n6"),
    output:
        "results/tables/amplitudes/contact_term.csv",
    log:
        "results/logs/amplitudes/contact_term.log",
    params:
        call=amplitude("contact_term", "quartic_tolerance"),


use rule virasoro_shapiro as hodge with:
    input:
        **chunks_of("hodge_g2", "hodge_g3", "hodge_g4", "hodge_g5"),
    output:
        "results/tables/amplitudes/hodge.csv",
    log:
        "results/logs/amplitudes/hodge.log",
    params:
        call=amplitude("hodge"),


use rule virasoro_shapiro as c1_string with:
    input:
        **chunks_of("c1_domain"),
    output:
        "results/tables/amplitudes/c1_string.csv",
    log:
        "results/logs/amplitudes/c1_string.log",
    params:
        call=amplitude("c1_string", "radii"),


use rule virasoro_shapiro as c1_graphs with:
    input:
        **chunks_of("c1_graphs"),
    output:
        "results/tables/amplitudes/c1_graphs.csv",
    log:
        "results/logs/amplitudes/c1_graphs.log",
    params:
        call=amplitude("c1_string", "radii"),


use rule virasoro_shapiro as minimal_string_c25 with:
    input:
        **chunks_of("minimal_domain"),
    output:
        "results/tables/amplitudes/minimal_string_c25.csv",
    log:
        "results/logs/amplitudes/minimal_string_c25.log",
    params:
        call=amplitude("minimal_string"),


use rule virasoro_shapiro as c1_plumbed with:
    input:
        **chunks_of(*PROCESSES, "c1_g3"),
    output:
        "results/tables/amplitudes/c1_plumbed.csv",
    log:
        "results/logs/amplitudes/c1_plumbed.log",
    params:
        call=amplitude(
            "c1_plumbed", samplers={name: arguments_of(name) for name in [*PROCESSES, "c1_g3"]}
        ),


use rule virasoro_shapiro as kawazumi_zhang_mean with:
    input:
        **chunks_of("kawazumi_zhang_g2", "kawazumi_zhang_g3"),
    output:
        "results/tables/amplitudes/kawazumi_zhang_mean.csv",
    log:
        "results/logs/amplitudes/kawazumi_zhang_mean.log",
    params:
        call=amplitude("kawazumi_zhang_mean"),


rule amplitudes:
    input:
        rules.virasoro_shapiro.output,
        rules.dotsenko_fateev.output,
        rules.contact_term.output,
        rules.hodge.output,
        rules.c1_string.output,
        rules.c1_graphs.output,
        rules.minimal_string_c25.output,
        rules.c1_plumbed.output,
        rules.kawazumi_zhang_mean.output,
    output:
        "results/tables/amplitudes.csv",
    log:
        "results/logs/amplitudes.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=200,
        runtime=5,
    params:
        code=code_of("tables/join"),
    script:
        "../../scripts/tables/join.py"
