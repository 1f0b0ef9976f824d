"""Writes a rigid rotation into the current folder, in every format, with the programs that define them."""
import gzip
import shutil
import struct
import subprocess
from pathlib import Path

import h5py
import hdf5storage
import lz4.block
import netCDF4
import nibabel
import numpy as np
import scipy.io

SHAPE = 12, 10, 8
axes = [np.arange(n) / 1000 for n in SHAPE]
x, y, z = np.meshgrid(*axes, indexing="ij")
parts = {"u": -y, "v": x, "w": 0 * z}
velocity = np.stack(list(parts.values()), -1)
x_first = np.ascontiguousarray(velocity.transpose(2, 1, 0, 3)).tobytes()

with h5py.File("rotation.h5", "w") as file:
    for name, values in parts.items():
        file.create_dataset(name, data=values, compression="gzip")
    file["dx"] = 1.0
for name, form in (("classic.nc", "NETCDF3_CLASSIC"), ("4.nc", "NETCDF4")):
    with netCDF4.Dataset(f"rotation_{name}", "w", format=form) as file:
        for axis, values in zip("xyz", axes):
            file.createDimension(axis, len(values))
            file.createVariable(axis, "f8", axis)[:] = values
            file[axis].units = "m"
        for name, values in parts.items():
            file.createVariable(name, "f8", tuple("xyz"), zlib=True)[:] = values
            file[name].units = "m/s"
scipy.io.savemat("rotation_7.mat", dict(parts, x=x, y=y, z=z), do_compression=True)
hdf5storage.savemat("rotation_hdf5.mat", dict(parts, x=x, y=y, z=z), store_python_metadata=False)
image = nibabel.Nifti1Image(velocity[:, :, :, None], np.eye(4))
image.header.set_xyzt_units("mm", "sec")
image.header.set_intent("vector")
nibabel.save(image, "rotation.nii.gz")

Path("rotation.nrrd").write_bytes(
    b"NRRD0004\ntype: double\ndimension: 4\nsizes: 3 12 10 8\nkinds: vector domain domain domain\n"
    b"space: left-posterior-superior\nspace directions: none (1,0,0) (0,1,0) (0,0,1)\nspace origin: (0,0,0)\n"
    b"endian: little\nencoding: gzip\n\n" + gzip.compress(x_first))
block = lz4.block.compress(x_first, store_size=False)
Path("rotation.vti").write_bytes(
    b'<VTKFile type="ImageData" byte_order="LittleEndian" compressor="vtkLZ4DataCompressor">'
    b'<ImageData WholeExtent="0 11 0 9 0 7" Origin="0 0 0" Spacing="0.001 0.001 0.001">'
    b'<Piece Extent="0 11 0 9 0 7"><PointData><DataArray type="Float64" Name="Velocity" '
    b'NumberOfComponents="3" format="appended" offset="0"/></PointData></Piece></ImageData>'
    b'<AppendedData encoding="raw">_' + struct.pack("<4I", 1, len(x_first), len(x_first), len(block)) + block
    + b"</AppendedData></VTKFile>")
Path("rotation.vtk").write_bytes(
    b"# vtk DataFile Version 3.0\n\nBINARY\nDATASET STRUCTURED_POINTS\nDIMENSIONS 12 10 8\nORIGIN 0 0 0\n"
    b"SPACING 0.001 0.001 0.001\nPOINT_DATA 960\nVECTORS Velocity double\n"
    + np.frombuffer(x_first).astype(">f8").tobytes())
np.savetxt("rotation.csv", np.stack([x, y, z, *parts.values()], -1).reshape(-1, 6), delimiter=",",
           header="x [m],y [m],z [m],u [m/s],v [m/s],w [m/s]", comments="")

for name in ("rotation.h5", "rotation_4.nc", "rotation_7.mat", "rotation_hdf5.mat"):
    Path(name.replace("rotation", "cut")).write_bytes(Path(name).read_bytes()[:-200])

scan = Path(__file__).parents[2] / "Data/mri_arch"
shutil.copytree(scan, "plain")
Path("compressed").mkdir()
for path, syntax in zip(sorted(scan.iterdir()), ("--jpeg", "--jpegls", "--j2k", "--rle")):
    subprocess.run(["gdcmconv", syntax, path, f"compressed/{path.name}"], check=True)
