"""The choices that change results or the report."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from itertools import pairwise
from typing import Any, Self, cast

from beatmark.model.errors import BeatmarkError
from beatmark.model.leads import GLOBAL

BAND_PRESETS = {
    "Task Force 1996": {
        "ulf_end_hz": 0.003,
        "vlf_end_hz": 0.04,
        "lf_end_hz": 0.15,
        "hf_end_hz": 0.4,
    },
    "Niño 2013, long records": {
        "ulf_end_hz": 0.003,
        "vlf_end_hz": 0.05,
        "lf_end_hz": 0.25,
        "hf_end_hz": 0.4,
    },
}


@dataclass(frozen=True)
class Option:
    """How one setting is shown, and which values it takes."""

    label: str
    choices: Mapping[str, str] | None = None
    """Each allowed value, with its wording."""
    limits: tuple[float, float] | None = None
    unit: str = ""


def _setting(default: Any, option: Option) -> Any:
    return field(default=default, metadata={"option": option})


def _band_end(default_hz: float, band: str) -> Any:
    return _setting(default_hz, Option(f"{band} band ends at", limits=(0.001, 2.5), unit="Hz"))


@dataclass(frozen=True)
class Settings:
    """Each field's name is its key in a settings file and in `results.json`."""

    ectopic: str = _setting(
        "remove",
        Option(
            "Ectopic beats",
            {
                "remove": "Remove their intervals",
                "average": "Average between neighbours",
                "none": "Take every beat as normal",
            },
        ),
    )
    qt_lead: str = _setting(GLOBAL, Option("QT series from"))
    dispersion_leads: str = _setting(
        "auto",
        Option(
            "QT dispersion over",
            {
                "auto": "Twelve leads, or else three",
                "three": "I, aVF and V2",
                "twelve": "All twelve leads",
            },
        ),
    )
    ulf_end_hz: float = _band_end(0.003, "ULF")
    vlf_end_hz: float = _band_end(0.04, "VLF")
    lf_end_hz: float = _band_end(0.15, "LF")
    hf_end_hz: float = _band_end(0.4, "HF")
    yule_walker_order: int = _setting(100, Option("Yule-Walker order", limits=(8, 250)))
    delineation: str = _setting(
        "template",
        Option(
            "Wave marks",
            {"template": "Fitted from each shape's template", "wavelet": "Wavelet, beat by beat"},
        ),
    )
    paper: str = _setting("A4", Option("Report paper", {"A4": "A4", "Letter": "Letter"}))

    def __post_init__(self) -> None:
        for each in fields(self):
            _check(each.name, getattr(self, each.name), type(each.default))
        edges_hz = (self.ulf_end_hz, self.vlf_end_hz, self.lf_end_hz, self.hf_end_hz)
        if any(low >= high for low, high in pairwise(edges_hz)):
            raise BeatmarkError("The bands must end in rising order: ULF, VLF, LF, HF.")

    @classmethod
    def from_mapping(cls, values: Mapping[str, Any]) -> Self:
        """Return the defaults changed by `values`. A misspelt key is refused, not ignored."""
        for key in values:
            if key not in OPTIONS:
                raise BeatmarkError(f"“{key}” is not a setting; they are {', '.join(OPTIONS)}.")
        return cls(**values)


OPTIONS: dict[str, Option] = {each.name: each.metadata["option"] for each in fields(Settings)}


def describe_setting(key: str, value: Any) -> str:
    option = OPTIONS[key]
    return option.choices[value] if option.choices else f"{value} {option.unit}".strip()


def _check(key: str, value: Any, kind: type) -> None:
    option = OPTIONS[key]
    if isinstance(value, bool) or not isinstance(value, (int, float) if kind is float else kind):
        wanted = {str: "text in quotes", int: "a whole number", float: "a number"}[kind]
        raise BeatmarkError(f"{key} must be {wanted}, not {value!r}.")
    if option.choices and value not in option.choices:
        raise BeatmarkError(f"{key} must be one of {', '.join(option.choices)}, not {value!r}.")
    if option.limits and not option.limits[0] <= cast(float, value) <= option.limits[1]:
        low, high = option.limits
        raise BeatmarkError(f"{key} must lie between {low} and {high}, not {value!r}.")
