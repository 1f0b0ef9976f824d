"""Updates pipelines, and turns their errors into exceptions: ParaView only logs them."""
from typing import Any

from paraview import servermanager

from ..library import FilterError
from ..vtk_guards import checked

Proxy = Any


def upstream(proxy: Proxy) -> list[Proxy]:
    """The filter and all that feeds it, nearest first."""
    found = [proxy]
    for stage in found:
        for index in range(stage.SMProxy.GetNumberOfProducers()):
            if stage.SMProxy.GetProducerProperty(index).IsA("vtkSMInputProperty"):
                producer = servermanager._getPyProxy(stage.SMProxy.GetProducerProxy(index))
                if producer not in found:
                    found.append(producer)
    return found


def run_again(stages: list[Proxy]) -> None:
    """Makes the next update execute these stages, which then repeat their errors and warnings."""
    for stage in stages:
        stage.GetClientSideObject().Modified()
        stage.SMProxy.MarkDirty(stage.SMProxy)


def _is_empty(stage: Proxy) -> bool:
    data = stage.GetClientSideObject().GetOutputDataObject(0)
    return data is None or data.GetNumberOfElements(data.POINT) + data.GetNumberOfElements(data.ROW) == 0


def update(proxy: Proxy, time: float | None = None) -> Any:
    """Updates a filter at a time, and returns a shallow copy of its output as a VTK object.

    Raises FilterError if it or anything before it fails, also if that happened in an earlier update.
    """
    connection = servermanager.ActiveConnection
    if connection.IsRemote() or connection.GetNumberOfDataPartitions() > 1:
        raise FilterError("stress_recovery needs the data in one process. Run it with no server and no MPI.")
    stages = upstream(proxy)
    try:
        with checked(*(stage.GetClientSideObject() for stage in stages)):
            # A stage that has failed before is empty, but counts as up to date.
            run_again([stage for stage in stages if _is_empty(stage)])
            proxy.UpdatePipeline(time)
        for stage in stages:
            # The reader of .pvd files reports a damaged file only once.
            if not stage.GetClientSideObject().GetNumberOfInputPorts() and _is_empty(stage):
                raise FilterError(f"{stage.GetXMLLabel()} gave no data. Check its files and properties.")
    except FilterError:
        run_again(stages)
        raise
    output = proxy.GetClientSideObject().GetOutputDataObject(proxy.Port)
    copy = output.NewInstance()
    copy.ShallowCopy(output)
    return copy


def frame_times(proxy: Proxy) -> list[float]:
    """The times of the frames. Steady data has one frame, at 0."""
    with checked():
        proxy.UpdatePipelineInformation()
    algorithm = proxy.GetClientSideObject()
    times = algorithm.GetOutputInformation(proxy.Port).Get(algorithm.GetExecutive().TIME_STEPS())
    return list(times or [0.0])
