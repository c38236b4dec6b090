"""What all stored models share: strict fields, unit conversion and plain error messages."""

from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    SerializationInfo,
    StringConstraints,
    ValidationError,
    ValidationInfo,
    model_validator,
)
from pydantic_core import ErrorDetails

from gaptui.errors import InputError, suggest
from gaptui.numbers import check_level
from gaptui.site.units import Quantity, Units, unit


def keyword(value: object) -> object:
    """Keywords are read in any letter case."""
    return value.strip().lower() if isinstance(value, str) else value


def _converted(quantity: Quantity) -> tuple[AfterValidator, PlainSerializer]:
    """Converts from and to the units named in pydantic's context; with none, stays metric."""

    def read(value: float, info: ValidationInfo) -> float:
        return unit(quantity, info.context).to_metric(value) if info.context else value

    def write(value: float, info: SerializationInfo) -> float:
        return unit(quantity, info.context).from_metric(value) if info.context else value

    return AfterValidator(read), PlainSerializer(write)


def _rising(span: tuple[float, float]) -> tuple[float, float]:
    if span[0] >= span[1]:
        raise InputError("the first end must be less than the second. Give the smaller one first.")
    return span


def _mild(celsius: float) -> float:
    if not -40 <= celsius <= 55:
        raise InputError("it must be from -40 to 55 °C (-40 to 131 °F), in the site's units.")
    return celsius


_read_temperature, _write_temperature = _converted("temperature")
_read_length, _write_length = _converted("length")
_read_speed, _write_speed = _converted("speed")

Number = Annotated[float, Field(strict=True)]
Length = Annotated[Number, Field(ge=-1e8, le=1e8), _read_length, _write_length]
Speed = Annotated[Number, Field(ge=0, le=300), _read_speed, _write_speed]
Temperature = Annotated[Number, _read_temperature, AfterValidator(_mild), _write_temperature]
Span = Annotated[tuple[Length, Length], AfterValidator(_rising)]
Level = Annotated[Number, AfterValidator(check_level)]
Latitude = Annotated[Number, Field(ge=-90, le=90)]
Longitude = Annotated[Number, Field(ge=-180, le=180)]
Share = Annotated[Number, Field(ge=0, le=1)]
Name = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1)]
AnyCase = BeforeValidator(keyword)


class Model(BaseModel):
    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        defer_build=True,
    )

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: object) -> object:
        fields = cls.__pydantic_fields__
        if not isinstance(data, dict) or data.keys() <= fields.keys():
            return data
        folded = {str(keyword(key)): value for key, value in data.items()}
        if len(folded) < len(data):
            raise InputError("a key is given twice, in different letter case. Remove one.")
        for key in folded:
            if key not in fields:
                raise InputError(f"unknown key '{key}'. {suggest(key, fields)}")
        return folded

    @classmethod
    def build(cls, data: Mapping[str, Any], units: Units | None = None) -> Self:
        """Validates `data`, given in `units`, and raises InputError on the first faults."""
        try:
            return cls.model_validate(dict(data), context=units)
        except ValidationError as error:
            faults = [_explain(fault, data) for fault in error.errors()[:3]]
            raise InputError("\n".join(faults)) from None

    def changed(self, **changes: object) -> Self:
        """A copy with other values, validated like any input."""
        return self.build({**self.__dict__, **changes})


def _place(location: tuple[int | str, ...], data: object) -> str:
    """Such as "walls 'far', panels no. 2, nrc"."""
    parts: list[str] = []
    for step in location:
        if isinstance(step, int) and parts:
            data = data[step] if isinstance(data, list | tuple) and step < len(data) else None
            name = data.get("name") if isinstance(data, dict) else None
            parts[-1] += f" '{name}'" if name else f" no. {step + 1}"
        elif step != "[key]":
            data = data.get(step) if isinstance(data, dict) else None
            parts.append(str(step))
    return ", ".join(parts)


def _explain(fault: ErrorDetails, data: object) -> str:
    kind = fault["type"]
    if kind == "value_error":
        cause = str(fault["ctx"]["error"])
    elif kind == "missing":
        cause = "this is missing. Add it."
    elif kind in ("model_type", "dict_type"):
        cause = "this should be a table of keys and values."
    elif kind == "tuple_type":
        cause = "this should be a list: [a, b] for a range, or [[double brackets]] for tables."
    else:
        rule = fault["msg"].replace("Input should", "should").replace("Tuple should", "should")
        cause = f"{fault['input']!r:.60} is not allowed: it {rule.removeprefix('String ')}."
    place = _place(fault["loc"], data)
    return f"{place}: {cause}" if place else cause[0].upper() + cause[1:]
