"""Writes a system as raw doubles for pfmg.c: python -m peers.export PROBLEM CELLS FILE."""

import sys

import numpy as np
from problems import PROBLEMS

from peers.stencil import assemble

system = assemble(PROBLEMS[sys.argv[1]], int(sys.argv[2]))
np.stack([system.exact, system.sources, system.diagonal, *system.lower]).tofile(
    sys.argv[3]
)
