"""The base of every filter, reader and writer: requests, messages and progress."""
import traceback
import weakref
from typing import Any, Callable, Sequence

import numpy as np
from stress_recovery.library import Context, FilterError
from stress_recovery.library.source import snapped
from vtkmodules import vtkCommonDataModel
from vtkmodules.util.vtkAlgorithm import VTKPythonAlgorithmBase
from vtkmodules.vtkCommonCore import vtkOutputWindow
from vtkmodules.vtkCommonDataModel import vtkDataObject
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline as Pipeline
from vtkmodules.vtkParallelCore import vtkMultiProcessController

Information = Any
STEPS = {Pipeline.REQUEST_DATA_OBJECT(): "_make_outputs", Pipeline.REQUEST_INFORMATION(): "_describe",
         Pipeline.REQUEST_UPDATE_EXTENT(): "_request_inputs", Pipeline.REQUEST_DATA(): "_execute"}
MEANINGS = {MemoryError: "There is not enough memory. Crop or coarsen the data, or mask less of it as fluid.",
            KeyboardInterrupt: "Cancelled: there is no result."}


def lookup(info: Information, key: Any) -> Any:
    return info.Get(key) if info.Has(key) else None


def times_of(info: Information) -> np.ndarray:
    return np.array(info.Get(Pipeline.TIME_STEPS()) or (), float)


def set_times(info: Information, times: Sequence[float] | np.ndarray) -> None:
    info.Remove(Pipeline.TIME_STEPS())
    info.Remove(Pipeline.TIME_RANGE())
    if len(times):
        info.Set(Pipeline.TIME_STEPS(), list(times), len(times))
        info.Set(Pipeline.TIME_RANGE(), [times[0], times[-1]], 2)


def set_extent(info: Information, data: Any) -> None:
    info.Remove(Pipeline.WHOLE_EXTENT())
    if hasattr(data, "GetExtent"):
        info.Set(Pipeline.WHOLE_EXTENT(), data.GetExtent(), 6)
    data.CopyInformationToPipeline(info)


def time_of(data: Any) -> float | None:
    return lookup(data.GetInformation(), vtkDataObject.DATA_TIME_STEP())


def set_time(data: Any, time: float) -> None:
    data.GetInformation().Set(vtkDataObject.DATA_TIME_STEP(), time)


class Algorithm(VTKPythonAlgorithmBase):
    """A subclass fails by raising in any request. The text becomes an error, and the outputs are emptied."""

    INPUTS, REQUIRED_INPUTS = 1, 1
    OUTPUTS: tuple[str | None, ...] = (None,)  # Their classes; None for the input's, or one of output_type().

    def __init__(self) -> None:
        super().__init__(nInputPorts=self.INPUTS, inputType="vtkDataObject", nOutputPorts=len(self.OUTPUTS))
        own = weakref.proxy(self)  # A cycle would keep the caches of a deleted filter.
        self._context = Context(lambda stage, fraction: own.show_progress(stage, fraction), quiet=True)
        self._failure = ""
        self._warned: tuple[int, set[str]] = 0, set()

    def GetErrorMessage(self) -> str:
        return self._failure

    def tell(self, kind: str, text: str) -> None:
        """As VTK's macros do, for the kind "Error" or "Warning"."""
        heading = "ERROR" if kind == "Error" else kind
        message = f"{heading}: In StressRecovery\n{type(self).__name__} ({id(self):#x}): {text}\n\n"
        message = message.encode(errors="surrogateescape").decode(errors="replace")
        if self.HasObserver(f"{kind}Event"):
            self.InvokeEvent(f"{kind}Event", message)
        elif self.GetGlobalWarningDisplay():
            getattr(vtkOutputWindow.GetInstance(), f"Display{kind}Text")(message)

    def warn_once(self, topic: str, text: str) -> None:
        """Once for each topic, until the filter or something upstream changes."""
        if (changed := self.GetExecutive().GetPipelineMTime()) != self._warned[0]:
            self._warned = changed, set()
        if topic not in self._warned[1]:
            self._warned[1].add(topic)
            self.tell("Warning", text)

    def show_progress(self, stage: str, fraction: float) -> None:
        self.SetProgressText(stage)
        self.UpdateProgress(fraction)
        if self.GetAbortExecute():
            raise KeyboardInterrupt

    def attempt(self, action: Callable[..., Any], *arguments: Any) -> bool:
        """Shows the warnings and the error of an action, and tells whether it succeeded."""
        failure = None
        try:
            with self._context:
                action(*arguments)
        except (Exception, KeyboardInterrupt) as error:
            expected = isinstance(error, (FilterError, ValueError))
            failure = MEANINGS.get(type(error), str(error) if expected else traceback.format_exc())
        for warning in self._context.take_warnings():
            self.warn_once(warning.topic, str(warning))
        if failure is not None:
            self._failure = failure
            self.tell("Error", failure)
        return failure is None

    def ProcessRequest(self, request: Information, inputs: Any, outputs: Any) -> int:
        step = STEPS.get(request.GetRequest())
        if step is None:
            return 1
        infos = list(map(outputs.GetInformationObject, range(len(self.OUTPUTS))))
        if self.attempt(getattr(self, step), request, infos):
            return 1
        for output in map(vtkDataObject.GetData, infos):
            if output is not None:
                output.Initialize()
        # The empty output must travel on: if the pipeline stopped here, views would keep the previous result.
        return request.Has(Pipeline.REQUEST_DATA())

    def _make_outputs(self, request: Information, infos: list[Information]) -> None:
        for info, fixed in zip(infos, self.OUTPUTS):
            kind, present = fixed or self.output_type(), vtkDataObject.GetData(info)
            if present is None or present.GetClassName() != kind:
                info.Set(vtkDataObject.DATA_OBJECT(), self.new_output(kind))

    def _describe(self, request: Information, infos: list[Information]) -> None:
        self.describe(*infos)

    def _request_inputs(self, request: Information, infos: list[Information]) -> None:
        self.request_inputs()

    def _execute(self, request: Information, infos: list[Information]) -> None:
        ranks = vtkMultiProcessController.GetGlobalController()
        if self.INPUTS and ranks and ranks.GetNumberOfProcesses() > 1:
            raise FilterError("The Python plugin needs all data in one process. Run ParaView without MPI, or "
                              "load the compiled plugin.")
        # Of the pieces that a streaming writer asks for, the first holds everything.
        asking = infos[max(request.Get(Pipeline.FROM_OUTPUT_PORT()), 0):]
        if not asking or not asking[0].Get(Pipeline.UPDATE_PIECE_NUMBER()):
            with self._context.guarding_signals():
                self.execute(*map(vtkDataObject.GetData, infos))
        self._failure = ""

    def FillInputPortInformation(self, port: int, info: Information) -> int:
        info.Set(self.INPUT_IS_OPTIONAL(), port >= self.REQUIRED_INPUTS)
        return super().FillInputPortInformation(port, info)

    def FillOutputPortInformation(self, port: int, info: Information) -> int:
        varying = "vtkDataObject" if self.INPUTS else "vtkDataSet"
        info.Set(vtkDataObject.DATA_TYPE_NAME(), self.OUTPUTS[port] or varying)
        return 1

    def input_data(self, port: int = 0) -> Any:
        """None if the port is not connected."""
        connected = port < self.INPUTS and self.GetNumberOfInputConnections(port)
        return self.GetInputDataObject(port, 0) if connected else None

    def new_output(self, kind: str) -> Any:
        known = getattr(vtkCommonDataModel, kind, None)
        return known() if known else self.input_data().NewInstance()

    def output_type(self) -> str:
        if (data := self.input_data()) is None:
            raise FilterError("The filter has no input. Connect it to a data set.")
        return data.GetClassName()

    def describe(self, *infos: Information) -> None:
        """Corrects what the outputs have taken over from the first input: its times and extent."""

    def request_inputs(self) -> None:
        """Whole images, also if only a part is wanted downstream: a cut would act as a wall. A time that only
        rounding keeps from a frame's becomes that, since some readers would go on to the next frame."""
        for port in filter(self.GetNumberOfInputConnections, range(self.INPUTS)):
            info = self.GetInputInformation(port, 0)
            info.Set(Pipeline.UPDATE_PIECE_NUMBER(), 0)
            info.Set(Pipeline.UPDATE_NUMBER_OF_PIECES(), 1)
            if (time := lookup(info, Pipeline.UPDATE_TIME_STEP())) is not None:
                info.Set(Pipeline.UPDATE_TIME_STEP(), snapped(times_of(info), time))
            info.Remove(Pipeline.UPDATE_EXTENT())
            if extent := lookup(info, Pipeline.WHOLE_EXTENT()):
                info.Set(Pipeline.UPDATE_EXTENT(), extent, 6)

    def execute(self, *outputs: Any) -> None:
        raise NotImplementedError
