"""An algorithm with the settings of the library's tool that has its name."""
from typing import Any

from stress_recovery.library import Data, Geometry, Kind, Settings
from stress_recovery.library.series import completed
from stress_recovery.library.settings import LOCATIONS
from stress_recovery.vtk_data import leaves_of, notes_of
from vtkmodules.vtkCommonDataModel import vtkDataObject

from .algorithm import Algorithm
from .client import inheriting, proxies


class Tool(Algorithm):
    """`settings` are as the user gave them: neither checked, nor completed from a record."""

    def __init__(self) -> None:
        super().__init__()
        self.settings = Settings(type(self).__name__)
        self._shown: dict[str, list[float]] = {}
        self._user_settings = ""
        self._is_watched = proxies.adopt(self.settings.tool)

    def _change(self, name: str, value: Any) -> None:
        before, are_numbers = self.settings.copy(), isinstance(value, list)
        self.attempt(self.settings.set_numbers if are_numbers else self.settings.__setitem__, name, value)
        if not self.settings.equals(before):
            self.Modified()

    def SetSetting(self, name: str, *values: Any) -> None:
        is_text = not isinstance(values[0], (int, float))  # An empty text comes as None.
        self._change(name, values[0] or "" if is_text else list(values))

    def AppendToSetting(self, name: str, value: float) -> None:
        self._change(name, [*self.settings.numbers(name), value])

    def UnsetSetting(self, name: str) -> None:
        self._change(name, None)

    def SetPanelArray(self, name: str, index: int, port: int, connection: int, association: int,
                      array: str | None) -> None:
        # ParaView converts an array that the pipeline knows of, if asked to; 5.11 aborts on two inputs.
        if port == 0:
            self.SetInputArrayToProcess(index, port, connection, association, array or "")
        self._change(name, (LOCATIONS[association == vtkDataObject.FIELD_ASSOCIATION_CELLS], array or ""))

    def SetShown(self, name: str, *values: float) -> None:
        """The value in the panel of a setting that can be inherited."""
        self._shown[name] = list(values)
        # With no proxy in this process, nothing keeps the list up to date, and it may only add to the rule.
        lists = [self._user_settings] if self._is_watched else [self._user_settings, ""]
        is_set = any(inheriting.is_set(self.settings.tool, name, self._shown[name], each) for each in lists)
        self._change(name, self._shown[name] if is_set else None)

    def SetUserSettings(self, text: str | None) -> None:
        self._user_settings = text or ""
        for name, values in self._shown.items():
            self.SetShown(name, *values)

    def settings_in_use(self) -> Settings:
        data, record = self.input_data(), None
        if data is not None and self.settings["UseRecordedSettings"]:
            record = Data(Geometry(Kind.TABLE), notes=notes_of(data, leaves_of(data)))
        return completed(self.settings, record)
