"""Runs a script on several ranks: launch.py RANKS SCRIPT [ARGUMENTS], with PV_PLUGIN_PATH set.

Open MPI does not run as root. So root hands the job to the user 'nobody', in a copy that this user can read.
"""
import os
import pathlib
import pwd
import shutil
import subprocess
import sys
import tempfile

PROJECT = pathlib.Path(__file__).resolve().parents[2]
# Shared memory only, and ranks that wait give way to those that work.
OPEN_MPI = {"OMPI_MCA_rmaps_base_oversubscribe": "1", "OMPI_MCA_mpi_yield_when_idle": "1",
            "OMPI_MCA_hwloc_base_binding_policy": "none", "OMPI_MCA_pml": "ob1", "OMPI_MCA_btl": "self,vader",
            "OMPI_MCA_btl_vader_single_copy_mechanism": "none", "OMPI_MCA_oob_tcp_if_include": "lo"}


def hand_over(folder):
    """Gives the folder to 'nobody', and returns the arguments by which a process becomes that user."""
    user = pwd.getpwnam("nobody")
    for path in (folder, *folder.rglob("*")):
        os.chown(path, user.pw_uid, user.pw_gid)
    return {"user": user.pw_uid, "group": user.pw_gid, "extra_groups": []}


def launch(ranks, script, *arguments, **options):
    """`options` go to subprocess.run(), whose result this returns."""
    with tempfile.TemporaryDirectory() as name:
        folder = pathlib.Path(name)
        for part in ("Testing", "Data"):
            shutil.copytree(PROJECT / part, folder / part)
        plugin = shutil.copytree(os.environ["PV_PLUGIN_PATH"], folder / "plugin")
        libraries = os.pathsep.join(filter(None, [str(plugin), os.environ.get("LD_LIBRARY_PATH")]))
        environment = {**os.environ, **OPEN_MPI, "HOME": name, "TMPDIR": name, "PV_PLUGIN_PATH": str(plugin),
                       "LD_LIBRARY_PATH": libraries, "PYTHONPATH": str(folder / "Testing"),
                       "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
        command = ["mpiexec", "-n", str(ranks), "pvbatch", "--symmetric",
                   folder / pathlib.Path(script).resolve().relative_to(PROJECT), *arguments]
        identity = hand_over(folder) if os.geteuid() == 0 else {}
        return subprocess.run(command, cwd=folder, env=environment, **identity, **options)


if __name__ == "__main__":
    sys.exit(launch(*sys.argv[1:]).returncode)
