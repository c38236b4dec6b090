"""How slow work tells its caller how far it has come."""

from collections.abc import Callable

Progress = Callable[[float], None]  # told the share done; may raise to cancel
