"""The time of the Python plugin beside the compiled one's, as Markdown: plugins.py PYTHON_PLUGIN_FOLDER

PV_PLUGIN_PATH names the compiled plugin. Each case plays all frames of a source through an estimator.
"""
import json
import os
import subprocess
import sys
import time
from pathlib import Path

TESTING = Path(__file__).resolve().parents[1]
DATA = TESTING.parent / "Data"
RUNS, TARGET = 3, 1.2


def cases(simple):
    def flow(**properties):
        return lambda: simple.StressVelocityEstimator(simple.ReferenceFlow(**properties))

    def scan():
        prepared = simple.PrepareVelocity(simple.FlowDICOMReader(FileName=str(DATA / "mri_arch")))
        vessel = simple.SegmentVessel(prepared)
        return simple.StressVelocityEstimator(vessel, Mask=["POINTS", "FluidFraction"])

    return {"32² pixels, 200 frames": flow(Flow="Taylor-Green", Resolution=32, NumberOfFrames=200),
            "128² pixels, 100 frames": flow(Flow="Taylor-Green", Resolution=128, NumberOfFrames=100),
            "A mesh 128 across, 50 frames": flow(Flow="Taylor-Green", Resolution=128, NumberOfFrames=50,
                                                 Grid="Mesh"),
            "Data/mri_arch, from DICOM": scan}


def play():
    from paraview import simple
    seconds = {}
    for name, build in cases(simple).items():
        for _ in range(RUNS):
            start = time.perf_counter()
            result = build()
            result.UpdatePipelineInformation()
            algorithm = result.GetClientSideObject()
            for instant in algorithm.GetOutputInformation(0).Get(algorithm.GetExecutive().TIME_STEPS()):
                result.UpdatePipeline(instant)
            seconds[name] = min(seconds.get(name, float("inf")), time.perf_counter() - start)
            if not algorithm.GetOutputDataObject(0).GetPointData().HasArray("RecoveredPressure"):
                sys.exit(f"{name} has no result.")
            simple.Delete(result)
    print(json.dumps(seconds))


def main(folder):
    def measured(**environment):
        printed = subprocess.check_output(["pvpython", "--no-mpi", __file__], env=os.environ | environment)
        return json.loads(printed.splitlines()[-1])

    compiled, python = measured(), measured(PV_PLUGIN_PATH=folder, PYTHONPATH=str(TESTING / "PythonPlugin"))
    print("| Case | Compiled | Python | Ratio |\n|---|---|---|---|")
    for name, seconds in compiled.items():
        ratio = python[name] / seconds
        verdict = f" (target {TARGET}, MISSED)" * (ratio > TARGET)
        print(f"| {name} | {seconds:.2f} s | {python[name]:.2f} s | {ratio:.2f}{verdict} |")


if __name__ == "__main__":
    main(*sys.argv[1:]) if sys.argv[1:] else play()
