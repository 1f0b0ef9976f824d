"""Builds the pipeline of the saved state, which has every filter and reader of release 0.1,
and that of readers.pvsm, which has the readers that came since.

To save a state for a new release, in the project's root: pvpython Testing/Compatibility/pipeline.py NAME.pvsm
"""
import sys
from pathlib import Path

from paraview import simple


def add(kind, name, **settings):
    return getattr(simple, kind)(registrationName=name, **settings)


def venturi():
    flow = add("PVDReader", "venturi.pvd", FileName="Data/venturi.pvd")
    fluid = dict(Input=flow, Mask=["POINTS", "FluidFraction"], Viscosity=0.0035, Periodic=1)
    pressure = add("StressVelocityEstimator", "venturi stress", Reference="Outlet Mean", **fluid)
    add("PressurePoissonEstimator", "venturi Poisson", **fluid)
    add("StokesEstimator", "venturi Stokes", **fluid)
    add("CompareFields", "venturi error", Input=pressure, Reference=flow,
        ReferenceField=["POINTS", "TruePressure"])


def piv():
    frames = add("PIVReader", "PIV", FileName="Data/piv_cylinder/cylinder_0.vec", WholeSeries=1,
                 FrameInterval=0.01)
    prepared = add("PrepareVelocity", "PIV prepared", Input=frames, MedianTest=1)
    pressure = add("StressVelocityEstimator", "PIV stress", Input=prepared)
    add("SurfaceLoads", "PIV loads", Input=pressure)
    add("SnapshotStatistics", "PIV statistics", Input=frames)


def mri():
    blood = dict(Density=1060, Viscosity=0.0035, Periodic=1)
    scan = add("FlowNIfTIReader", "NIfTI", FileName="Data/mri_pipe/u.nii.gz",
               SecondComponentFile="Data/mri_pipe/v.nii.gz", ThirdComponentFile="Data/mri_pipe/w.nii.gz")
    mask = add("FlowNIfTIReader", "NIfTI mask", FileName="Data/mri_pipe/mask.nii.gz")
    masked = add("FluidMask", "NIfTI masked", Input=scan, Source=mask)
    pressure = add("StressVelocityEstimator", "NIfTI stress", Input=masked, Mask=["POINTS", "FluidFraction"],
                   PressureUnit="mmHg", **blood)
    add("BoundaryPatches", "NIfTI patches", Input=pressure)
    add("PressureDrop", "NIfTI drop", Input=pressure)
    add("WallShearStress", "NIfTI wall", Input=pressure)
    scan = add("FlowHDF5Reader", "HDF5", FileName="Data/mri_pipe/pipe.h5", FrameInterval=0.8 / 12)
    add("VirtualWorkEnergyEstimator", "HDF5 drop", Input=scan, Mask=["POINTS", "Mask"], **blood)


def vessel():
    """That of vessel.pvsm."""
    scan = add("FlowHDF5Reader", "vessel scan", FileName="Data/mri_pipe/pipe.h5", FrameInterval=0.8 / 12)
    masked = dict(Input=scan, Mask=["POINTS", "Mask"], Periodic=1)
    add("CenterLine", "vessel line", **masked)
    add("VesselSections", "vessel sections", SectionSpacing=0.008, Sectors=0, **masked)


def box():
    """That of box.pvsm."""
    frames = add("PIVReader", "box frames", FileName="Data/piv_cylinder/cylinder_0.vec", WholeSeries=1)
    pressure = add("StressVelocityEstimator", "box stress", Input=frames, TimeStep=0.01)
    add("ControlVolumeLoads", "box loads", Input=pressure, Bounds=[-0.01, 0.012, -0.011, 0.011, 0, 0],
        ShellDepth=0.5)


def reference():
    flow = add("ReferenceFlow", "reference", Flow="Kovasznay", Grid="Mesh", Resolution=16, Length=1)
    add("VoxelMeasurement", "reference voxels", Input=flow, VoxelSize=[0.25] * 3, NoiseLevel=0.01, Seed=7)


def later_readers():
    data = "Testing/Reports/data/"
    add("FlowNRRDReader", "NRRD", FileName=data + "slicer.nrrd", ComponentAxes="World LPS")
    add("FlowMATLABReader", "MATLAB", FileName=data + "matlab.mat", Variables="u,v", Layout="Meshgrid")
    add("FlowNetCDFReader", "NetCDF", FileName=data + "netcdf.nc", FrameInterval=0.01)
    add("FlowNIfTIReader", "NIfTI frames", FileName=[f"{data}nifti_frame_0{k}.nii" for k in range(4)],
        FrameInterval=0.01)


def dicom():
    scan = add("FlowDICOMReader", "DICOM", FileName="Data/mri_arch", SeriesNumber=2)
    add("PrepareVelocity", "DICOM prepared", Input=scan, BackgroundPhase="Automatic", UndoAliasing=1)


def segment():
    scan = add("FlowDICOMReader", "DICOM to segment", FileName="Data/mri_arch")
    add("SegmentVessel", "DICOM segmented", Input=scan, UseSeedPoint=1, SeedPoint=[0, 0, 0.04],
        Threshold=0.05)


def build():
    for branch in (venturi, piv, mri, reference):
        branch()


if __name__ == "__main__":
    build()
    later_readers()
    dicom()
    simple.SaveState(str(Path(sys.argv[1])))
