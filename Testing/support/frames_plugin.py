"""A ParaView source that serves data sets from memory; data.source() loads it."""
import bisect

from paraview.util.vtkAlgorithm import VTKPythonAlgorithmBase, smproperty, smproxy
from vtkmodules.vtkCommonDataModel import vtkDataObject, vtkImageData
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline as Pipeline


@smproxy.source(name="Frames")
class Frames(VTKPythonAlgorithmBase):
    """`reads` lists the index of each frame that it was asked for."""

    def __init__(self):
        super().__init__(nInputPorts=0, nOutputPorts=1, outputType="vtkDataObject")
        self.serve([vtkImageData()], [])

    def serve(self, frames, times):
        self.frame = frames if callable(frames) else frames.__getitem__
        self.times, self.reads = [float(time) for time in times], []
        self.first = self.frame(0)
        self.Modified()

    @smproperty.doublevector(name="TimestepValues", information_only="1", si_class="vtkSITimeStepsProperty")
    def GetTimestepValues(self):
        return self.times

    def RequestDataObject(self, request, inputs, outputs):
        if not isinstance(vtkDataObject.GetData(outputs), type(self.first)):
            outputs.GetInformationObject(0).Set(vtkDataObject.DATA_OBJECT(), self.first.NewInstance())
        return 1

    def RequestInformation(self, request, inputs, outputs):
        info = outputs.GetInformationObject(0)
        if hasattr(self.first, "GetExtent"):
            info.Set(Pipeline.WHOLE_EXTENT(), self.first.GetExtent(), 6)
        if isinstance(self.first, vtkImageData):
            self.first.CopyInformationToPipeline(info)
        if self.times:
            info.Set(Pipeline.TIME_STEPS(), self.times, len(self.times))
            info.Set(Pipeline.TIME_RANGE(), [self.times[0], self.times[-1]], 2)
        return 1

    def RequestData(self, request, inputs, outputs):
        info = outputs.GetInformationObject(0)
        index = 0
        if self.times and info.Has(Pipeline.UPDATE_TIME_STEP()):
            index = max(bisect.bisect_right(self.times, info.Get(Pipeline.UPDATE_TIME_STEP())) - 1, 0)
        self.reads.append(index)
        output = vtkDataObject.GetData(outputs)
        output.ShallowCopy(self.frame(index))
        if self.times:
            output.GetInformation().Set(vtkDataObject.DATA_TIME_STEP(), self.times[index])
        return 1
