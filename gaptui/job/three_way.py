"""Joins two edited copies of one value, given what both began as."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

from pydantic import BaseModel

from gaptui.errors import InputError
from gaptui.site.schema import Model

_Model = TypeVar("_Model", bound=Model)
_ABSENT = object()


def described(value: object) -> str:
    if isinstance(value, BaseModel):
        value = value.model_dump(exclude_defaults=True)
    if isinstance(value, Mapping):
        return ", ".join(f"{key} {described(one)}" for key, one in value.items())[:120]
    if isinstance(value, float):
        return f"{value:g}"
    return "nothing" if value is _ABSENT or value is None or value == "" else str(value)[:120]


def conflict_text(what: str, earlier: str, later: str) -> str:
    return f"Two copies of the job disagree on {what}: {later} stands, and the other had {earlier}."


def _by_name(value: object) -> dict[str, Any] | None:
    """A list of lanes, walls or receivers."""
    if not isinstance(value, Sequence) or isinstance(value, str):
        return None
    named = {getattr(one, "name", None): one for one in value}
    return None if None in named or len(named) < len(value) else named  # type: ignore[return-value]


def joined(base: Any, earlier: Any, later: Any, what: str, conflicts: list[str]) -> Any:
    """Each side's changes apply. Where both changed one thing, the later stands."""
    if earlier in (base, later):
        return later
    if later == base:
        return earlier
    if isinstance(later, Model) and type(earlier) is type(later):
        return _joined_model(base, earlier, later, what, conflicts)
    if isinstance(earlier, Mapping) and isinstance(later, Mapping):
        old = base if isinstance(base, Mapping) else {}
        values = {
            key: joined(
                *(one.get(key, _ABSENT) for one in (old, earlier, later)),
                f"{what}, {key}",
                conflicts,
            )  # type: ignore[call-arg]
            for key in {**old, **earlier, **later}
        }
        return {key: value for key, value in values.items() if value is not _ABSENT}
    parts = [_by_name(one) for one in (base, earlier, later)]
    if parts[1] is not None and parts[2] is not None:
        return tuple(joined(parts[0], parts[1], parts[2], what, conflicts).values())
    if what.endswith(", notes") and earlier and later:
        shared = base if isinstance(base, str) and earlier.startswith(base) else ""
        return f"{earlier} {later.removeprefix(shared).strip()}"
    conflicts.append(conflict_text(what, described(earlier), described(later)))
    return later


def _joined_model(
    base: Any, earlier: _Model, later: _Model, what: str, conflicts: list[str]
) -> _Model:
    if not isinstance(base, type(later)):
        fields = type(later).model_fields.items()
        old = {key: field.get_default(call_default_factory=True) for key, field in fields}
    else:
        old = base.__dict__
    try:
        return later.build(joined(old, earlier.__dict__, later.__dict__, what, conflicts))
    except InputError as error:
        conflicts.append(
            f"The two copies' changes to {what} do not fit together ({error}), so the later stands."
        )
        return later
