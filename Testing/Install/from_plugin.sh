#!/usr/bin/env bash
# Unpacks the plugin zip, and uses that one library in each host: from_plugin.sh ZIP [PVPYTHON or PYTHON...].
# The hosts are by default Debian's Python and pvpython.
set -euo pipefail
zip=$(realpath "${1:?usage: $0 ZIP [PVPYTHON or PYTHON...]}")
shift
(($#)) || set -- /usr/bin/python3 /usr/bin/pvpython
hosts=()
for host in "$@"; do hosts+=("$(realpath -s "$(command -v "$host")")"); done
here=$(cd "$(dirname "$0")" && pwd)
source "$here/../../Utilities/setup.sh"
install_missing python3-{h5py,hdf5storage,lz4,netcdf4,nibabel,scipy} libgdcm-tools
source "$here/scratch.sh"

/usr/bin/python3 -m zipfile -e "$zip" "with a space"
folder="$PWD/with a space/StressRecovery"
grep -q 'General Public License' "$folder/licenses/NOTICE.txt"
/usr/bin/python3 -B "$here/write_formats.py"
for host in "${hosts[@]}"; do
  options=()
  [[ $host != /usr/bin/pvpython ]] || options=(--no-mpi)
  echo "$host"
  env -i HOME="$scratch" PATH=/usr/bin OMP_NUM_THREADS=2 OMP_WAIT_POLICY=passive PYTHONWARNINGS=ignore \
    timeout 300 "$host" "${options[@]}" "$here/read_formats.py" "$folder" 2>&1 | tee printed
  [[ $(wc -l <printed) == 1 ]]
done
