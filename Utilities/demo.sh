#!/usr/bin/env bash
# Installs what is missing, builds the plugin and the command, and recovers the pressure of the Venturi sample.
# Writes build/demo.png; with --gui it opens ParaView on the result instead.
set -euo pipefail
if (($# > 1)) || [[ ${1:---gui} != --gui ]]; then
  echo "usage: $0 [--gui]" >&2
  exit 2
fi
if [[ ${1:-} == --gui && -z ${DISPLAY:-} ]]; then
  echo "--gui needs a display. Without it the demo writes a picture." >&2
  exit 1
fi
source "$(dirname "$0")/setup.sh"
install_missing "${build_packages[@]}" "${display_packages[@]}"
build_targets "StressRecovery command"

export SVE_DEMO_DATA=$root/Data/venturi.pvd
if [[ ${1:-} == --gui ]]; then
  exec paraview --script="$root/Utilities/demo.py"
fi
SVE_DEMO_PICTURE=$build/demo.png xvfb-run -a -s "-screen 0 1280x1024x24 -noreset" \
  pvpython --no-mpi "$root/Utilities/demo.py"
printf 'To use the plugin in ParaView or pvpython:\n  export PV_PLUGIN_PATH=%q\n' "$PV_PLUGIN_PATH"
printf 'The command is %q\n' "$build/bin/stress-recovery"
