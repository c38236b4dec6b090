"""ISO 10847's rules for insertion loss.

They are second-hand, from the documentation of the package phonometry: the standard was not read.
"""

import math

from gaptui.errors import InputError
from gaptui.field.background import Corrected
from gaptui.field.insertion_loss import InsertionLoss
from gaptui.numbers import db, fine, shown

SECOND_HAND = "ISO 10847 is followed second-hand; the standard itself was not read."
FEWEST_RUNS = 3
LIKE_WIND_M_S = 2.0
MASKED_DB = 4.0
_TAKEN_OFF = ((10.0, 0.0), (6.0, 1.0), (MASKED_DB, 2.0))  # from each margin over the background


def correct_for_background(level: float, background: float) -> Corrected:
    margin = shown(level - background)
    facts = f"{db(level)} is {db(margin)} dB over the background of {db(background)}"
    for least, taken in _TAKEN_OFF:
        if margin >= least:
            return Corrected(level - taken, f"{facts}: ISO 10847 takes off {taken:g} dB.")
    return Corrected(None, f"{facts}: under 4 dB, which ISO 10847 takes as invalid.")


def insertion_loss(drop_before: float, drop_after: float) -> InsertionLoss:
    """Each drop is the reference level less the receiver's."""
    exact = drop_after - drop_before
    value = math.floor(round(exact, 6) + 0.5)
    step = (
        f"Drop below the reference: {fine(drop_after)} after - {fine(drop_before)} before = "
        f"{fine(exact)}, reported as {value} dB."
    )
    reason = f"Any change at the reference is allowed for. {SECOND_HAND}"
    return InsertionLoss(float(value), "adjusted", reason, (step,))


def before_and_after(
    before: float, after: float, before_ref: float | None, after_ref: float | None
) -> InsertionLoss:
    """Of levels that are already the means of their runs."""
    if before_ref is None or after_ref is None:
        raise InputError("ISO 10847 needs the reference levels. Give both.")
    return insertion_loss(before_ref - before, after_ref - after)
