"""Compile the solver once, so that the parallel jobs need not, and record the instruction sets."""

import job

snakemake = job.start()

from nodeelim.common.files import write_atomically
from nodeelim.replication.arithmetic import instruction_sets
from nodeelim.solver.builder import build

build("T2", 6, symmetry="C3", effort=0.01)
write_atomically(snakemake.output[0], instruction_sets())
