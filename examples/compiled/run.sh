#!/bin/sh
# Links a compiled solver with one problem's export, and runs it:
#     run.sh solver.o {problem.c} {out} {n} [{steps}]
set -e
cc "$1" "$2" -lm -o "$3.exe"
out=$3
shift 3
"$out.exe" "$@" >"$out"
