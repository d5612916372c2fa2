# Snakemake reads this on every run. Its usual scheduler needs a solver that some machines lack.
scheduler: greedy
# A job's stamp has a new date whenever its code, its arguments or its files have changed.
rerun-triggers: [mtime]
report-stylesheet: ../../workflow/report/style.css
