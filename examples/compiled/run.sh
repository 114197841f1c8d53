#!/bin/sh
# Links solver.c with one problem's export, and runs it: run.sh {problem.c} {out} {n} [{steps}]
set -e
problem=$1 out=$2
shift 2
cc -O1 "$(dirname "$0")/solver.c" "$problem" -lm -o "$out.exe"
"$out.exe" "$@" >"$out"
