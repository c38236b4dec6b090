"""A highway agency's criteria and run limits."""

from typing import Annotated, Literal

from pydantic import Field

from gaptui.site.schema import Level, Model, Name, Number

Sensitive = Literal["A", "B", "C", "D", "E"]  # the categories that have a criterion
Category = Literal[Sensitive, "F", "G"]
_Margin = Annotated[Number, Field(ge=0, le=30)]
_Receptors = Annotated[Number, Field(ge=0, le=100_000)]
_Positive = Annotated[Number, Field(gt=0, le=1e12)]

# What 23 CFR 772 lets a state choose. The other values are custom, or the measurement manual's.
REGULATED = {
    "approach_db": (1.0, None),
    "substantial_increase_db": (5.0, 15.0),
    "benefited_db": (5.0, None),
    "design_goal_db": (7.0, 10.0),
}


class Policy(Model):
    """The defaults are part of the job format: a job that names no policy is judged by them."""

    name: Name = "default"
    criteria: dict[Sensitive, Level] = Field(
        default_factory=lambda: {"A": 57.0, "B": 67.0, "C": 67.0, "D": 52.0, "E": 72.0}  # type: ignore[arg-type]
    )
    approach_db: _Margin = 1.0
    substantial_increase_db: _Margin = 10.0
    benefited_db: _Margin = 5.0
    design_goal_db: _Margin = 7.0
    design_goal_percent: Annotated[Number, Field(ge=0, le=100)] = 0.0  # 0 asks for one dwelling
    design_goal_receptors: _Receptors = 0.0
    design_goal_of: Literal["benefited", "front_row"] = "benefited"
    feasible_receptors: _Receptors = 0.0  # impacted ones that must get 5 dB; 0 asks for one
    feasible_percent: Annotated[Number, Field(ge=0, le=100)] = 0.0
    cost_per_m2: _Positive | None = None  # of a wall's face, in the agency's currency
    cost_per_benefited: _Positive | None = None  # the most that is reasonable
    area_per_benefited_m2: _Positive | None = None
    validation_db: _Margin = 3.0
    drift_db: _Margin = 0.5
    correct_drift: bool = False  # by the mean of the two calibration checks
    wind_kmh: Annotated[Number, Field(gt=0, le=100)] = 19.0
    shortest_run_s: Annotated[Number, Field(ge=1, le=86400)] = 500.0
    temperature_change_c: Annotated[Number, Field(ge=0, le=100)] = 14.0
    loss_standard: Literal["fhwa", "iso-10847"] = "fhwa"  # for insertion loss and background

    @property
    def follows_iso(self) -> bool:
        return self.loss_standard == "iso-10847"

    @property
    def contradiction(self) -> str | None:
        """Refused when it is typed, but a stored policy must still open."""
        if self.benefited_db <= self.design_goal_db:
            return None
        return (
            f"The benefit threshold of {self.benefited_db:g} dB is above the design goal of "
            f"{self.design_goal_db:g} dB, which 23 CFR 772.13(e) does not allow."
        )

    @property
    def departures(self) -> list[str]:
        return [*filter(None, [self.contradiction])] + [
            f"The policy's {key.removesuffix('_db').replace('_', ' ')} of {value:g} dB is outside "
            f"what 23 CFR 772 allows ({low:g} {f'to {high:g}' if high else 'or more'})."
            for key, (low, high) in REGULATED.items()
            if not low <= (value := getattr(self, key)) <= (high or value)
        ]
