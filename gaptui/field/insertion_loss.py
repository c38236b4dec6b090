"""Field insertion loss: FHWA-DP-45-1R, chapter 5."""

from dataclasses import dataclass
from typing import Literal

from gaptui.numbers import db, fine, shown

Rule = Literal["direct", "adjusted", "needs_model", "model", "model_adjusted", "indirect"]

REFERENCE_TOLERANCE_DB = 1.0
RECEIVER_TOLERANCE_DB = 2.5
_MOST_REFERENCE_SHIFT_DB = 3.0


@dataclass(frozen=True)
class InsertionLoss:
    value: float | None
    rule: Rule
    reason: str
    working: tuple[str, ...] = ()
    refuted: bool = False  # the model fails its check, and there is no reference to correct it by


def before_and_after(
    before: float, after: float, before_ref: float | None, after_ref: float | None
) -> InsertionLoss:
    """Section 5.4.5. Without reference levels, the plain difference."""
    plain = f"Equation 2: IL = {fine(before)} - {fine(after)} = {fine(before - after)} dB."
    if before_ref is None or after_ref is None:
        reason = "No reference levels, so a change in the traffic would go unnoticed."
        return InsertionLoss(before - after, "direct", reason, (plain,))
    shift = before_ref - after_ref
    moved = f"Reference level moved {db(abs(shift))} dB"
    step = f"Equation 1: shift = {fine(before_ref)} - {fine(after_ref)} = {fine(shift)} dB."
    if shown(abs(shift)) <= REFERENCE_TOLERANCE_DB:
        reason = f"{moved}, within 1 dB: the levels are compared directly."
        return InsertionLoss(before - after, "direct", reason, (step, plain))
    if shown(abs(shift)) <= _MOST_REFERENCE_SHIFT_DB:
        value = before - shift - after
        terms = f"({fine(before)} - ({fine(shift)})) - {fine(after)}"
        adjusted = f"Equation 3: IL = {terms} = {fine(value)} dB."
        reason = f"{moved}, within 3 dB: the before level is adjusted by it."
        return InsertionLoss(value, "adjusted", reason, (step, adjusted))
    reason = f"{moved}, over the 3 dB limit: the calibrated-model method is needed."
    return InsertionLoss(None, "needs_model", reason, (step,))


def model_and_after(
    after: float,
    predicted_after: float,
    predicted_before: float,
    reference: tuple[float, float] | None,
) -> InsertionLoss:
    """Section 5.5.3. `reference` is that microphone's measured and predicted level."""
    error = predicted_after - after
    steps = [
        f"Receiver: predicted {fine(predicted_after)} - measured {fine(after)} = {fine(error)} dB."
    ]
    faults = []
    if shown(abs(error)) > RECEIVER_TOLERANCE_DB:
        faults.append(f"{db(abs(error))} dB off at the receiver (limit 2.5)")
    if reference:
        offset = reference[1] - reference[0]
        steps.append(
            f"Reference: predicted {fine(reference[1])} - measured {fine(reference[0])} = "
            f"{fine(offset)} dB."
        )
        if shown(abs(offset)) > REFERENCE_TOLERANCE_DB:
            faults.append(f"{db(abs(offset))} dB off at the reference (limit 1)")
    advice = f"The model is {' and '.join(faults)}. Check the site and counts, then measure again"
    if reference and faults:
        value = predicted_before - offset - after
        steps.append(
            f"Equation 5: IL = ({fine(predicted_before)} - ({fine(offset)})) - {fine(after)} = "
            f"{fine(value)} dB."
        )
        reason = f"{advice}; if that changes nothing, this value (equation 5) stands."
        return InsertionLoss(value, "model_adjusted", reason, tuple(steps))
    value = predicted_before - after
    steps.append(f"Equation 4: IL = {fine(predicted_before)} - {fine(after)} = {fine(value)} dB.")
    if reference:
        reason = "The model is within 1 dB at the reference and 2.5 dB at the receiver."
    elif faults:
        reason = f"{advice} with a reference microphone."
    else:
        reason = (
            "The model is within 2.5 dB at the receiver, but no reference microphone checks it."
        )
    return InsertionLoss(value, "model", reason, tuple(steps), refuted=bool(faults))


def indirect(
    after: float, predicted_after: float, predicted_before: float, reference: tuple[float, float]
) -> InsertionLoss:
    """Arner's thesis (2006), equations 15 to 17: the model's loss, less its error in the drop.

    It comes to the same as the manual's equation 5, but applies whether the model is near or not.
    """
    measured_drop, modelled_drop = reference[0] - after, reference[1] - predicted_after
    correction, modelled = modelled_drop - measured_drop, predicted_before - predicted_after
    steps = (
        f"Equation 15: drop below the reference, modelled {fine(modelled_drop)} - measured "
        f"{fine(measured_drop)} = {fine(correction)} dB.",
        f"Equation 16: IL = {fine(modelled)} - ({fine(correction)}) = "
        f"{fine(modelled - correction)} dB.",
        f"Equation 17: absolute error = {fine(predicted_after)} - {fine(after)} = "
        f"{fine(predicted_after - after)} dB.",
    )
    reason = f"The model's drop below the reference is {db(abs(correction))} dB off, and corrected."
    return InsertionLoss(modelled - correction, "indirect", reason, steps)
