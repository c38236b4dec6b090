"""What is known of a model's errors before a site is measured."""

from typing import Annotated

from pydantic import Field

from gaptui.errors import InputError
from gaptui.files.folders import shipped
from gaptui.site.file import naming, read_toml
from gaptui.site.schema import Model, Number

_Size = Annotated[Number, Field(ge=0)]
_Reach = Annotated[Number, Field(gt=0)]


class Priors(Model):
    """Of measured less predicted, in dB. Each part's size is a standard deviation."""

    source: str  # the sites that they were learnt from
    bias: Number
    site: _Size  # shared by the whole site
    count: _Size  # shared by the microphones of one run
    shielding: _Size  # for each dB of predicted insertion loss
    local: _Size  # shared by microphones near each other
    along_m: _Reach  # the distances over which that fades
    across_m: _Reach
    up_m: _Reach
    case: _Size  # shared by a gap's receivers of one case
    noise: _Reach
    change: _Size  # for each dB by which a design is predicted to change the level


def load_priors(kind: str, *models: str) -> Priors:
    """For a kind of site, `gaps` or `walls`, and the first of the models that has some."""
    path = shipped("presets") / "priors" / f"{kind}.toml"
    data = read_toml(path)
    with naming(path):
        for model in models:
            if model in data:
                return Priors.build(data[model])
        raise InputError(f"there are no priors for {models[0]}.")
