"""The classes of the plugin that needs no compiler, by their names in its panels.

They adapt VTK's pipeline to the library, as those of Filters/ do for the compiled plugin.
"""
from .client.surface import FluidSurfaceRepresentation
from .derived import (BoundaryPatches, CenterLine, ControlVolumeLoads, PressureDrop, SurfaceLoads,
                      VesselSections, VirtualWorkEnergyEstimator, WallShearStress)
from .flow import (PressurePoissonEstimator, SnapshotStatistics, StokesEstimator, StressVelocityEstimator,
                   VoxelMeasurement)
from .frames import CompareFields, FluidMask, PrepareVelocity, SegmentVessel
from .sources import (FlowDICOMReader, FlowHDF5Reader, FlowMATLABReader, FlowNetCDFReader, FlowNIfTIReader,
                      FlowNRRDReader, PIVReader, ReferenceFlow)
from .writer import Writer

__all__ = ["BoundaryPatches", "CenterLine", "CompareFields", "ControlVolumeLoads", "FlowDICOMReader",
           "FlowHDF5Reader", "FlowMATLABReader", "FlowNetCDFReader", "FlowNIfTIReader", "FlowNRRDReader",
           "FluidMask", "FluidSurfaceRepresentation", "PIVReader", "PrepareVelocity", "PressureDrop",
           "PressurePoissonEstimator", "ReferenceFlow", "SegmentVessel", "SnapshotStatistics",
           "StokesEstimator", "StressVelocityEstimator", "SurfaceLoads", "VesselSections",
           "VirtualWorkEnergyEstimator", "VoxelMeasurement", "WallShearStress", "Writer"]
