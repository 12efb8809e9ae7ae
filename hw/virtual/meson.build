# Defines virtual_dep and the oqc_bench program.
