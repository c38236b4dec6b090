"""Choosing, fitting and saving a calibration."""

from collections.abc import Callable
from functools import partial

from gaptui.errors import InputError
from gaptui.job.entries import Fit
from gaptui.predict.models import still_suits
from gaptui.site import presets
from gaptui.study.compare import fit_wording
from gaptui.study.compare.calibration import FITS, check_model, fit
from gaptui.ui import fields
from gaptui.ui.compare.view import CompareView
from gaptui.ui.dialogs import Item, Menu, Page, numbered
from gaptui.ui.form import Form, Values


def use_fit(screen: CompareView, kind: Fit) -> None:
    comparison = screen.current
    fit(kind, comparison.points, comparison.model)  # refuses what cannot be fitted
    screen.change(fit=kind, calibration=None)


def _use_stored(screen: CompareView, name: str) -> None:
    calibration = presets.load_calibration(name)
    model, named = screen.current.model, screen.job.settings.model_named
    if not named and still_suits(calibration.model, screen.job.site):
        model = calibration.model
    check_model(calibration, model)
    screen.change(fit=None, calibration=calibration, model=model)


def _explained(screen: CompareView) -> None:
    comparison = screen.current
    cautions = comparison.fitted.warnings if comparison.fitted else ()
    note = [comparison.calibration.note] if comparison.calibration else []
    lines = [
        *fit_wording.calibration_lines(comparison),
        *fit_wording.advice(comparison, 8),
        *cautions,
        *note,
    ]
    screen.app.push_screen(Page(fit_wording.calibration_title(comparison), lines))


def _save(screen: CompareView) -> None:
    comparison = screen.current
    if not (fitted := comparison.fitted):
        raise InputError("Only fitted offsets can be saved. The site fit belongs to its site.")

    def save(values: Values) -> None:
        offsets = fit_wording.calibration_lines(comparison)[0]
        note = f"'{values['name']}' was fitted at {comparison.name}, and suits only sites like it."
        path = presets.save_preset(
            "calibrations", fitted.calibration.changed(note=f"{note} {offsets}", **values)
        )
        screen.say(f"Saved as {path}.", "good")

    field = fields.text("name", "Name", f"It is offered in every job that uses {comparison.model}.")
    screen.app.push_screen(Form("Save the calibration as a preset", [field], {}, save))


def menu(screen: CompareView) -> Menu:
    def then_explain(act: Callable[..., None], *arguments: object) -> None:
        act(*arguments)
        _explained(screen)

    site_fit = partial(screen.change, fit=None, calibration=None, site_fit=True)
    items = [
        Item("f", "The site fit: a level and a range everywhere", partial(then_explain, site_fit))
    ]
    items += [
        Item(kind[0], f"Fit {title}", partial(then_explain, use_fit, screen, kind))
        for kind, title in FITS.items()
    ]
    items += numbered(
        (f"Use the stored set {name}", partial(then_explain, _use_stored, screen, name))
        for name in presets.listed("calibrations")
    )
    items += [
        Item("e", "Explain the one in use, with its errors", partial(_explained, screen)),
        Item("s", "Save the fitted one as a preset", partial(_save, screen)),
        Item("n", "None", partial(screen.change, fit=None, calibration=None, site_fit=False)),
    ]
    return Menu("Calibration", items)
