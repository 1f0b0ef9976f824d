"""Opens the MRI sample for apply_to_scan.xml. --data would ask which reader to use."""
import os

from paraview import simple

simple.Show(simple.FlowHDF5Reader(FileName=os.environ["SVE_SCAN"], FrameInterval=0.8 / 12))
