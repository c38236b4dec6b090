"""Describing the site, with a drawing that follows what is typed."""

from collections.abc import Callable
from functools import partial

from textual.binding import Binding
from textual.events import Paste

from gaptui.errors import InputError
from gaptui.files.tables import Table as Spreadsheet
from gaptui.site import tables
from gaptui.site.model import Site
from gaptui.study.design.predictor import predictor
from gaptui.study.recording import setups, sites
from gaptui.ui.design.choosing import designs_menu
from gaptui.ui.design.map import MapScreen
from gaptui.ui.design.what_if import open_what_if
from gaptui.ui.dialogs import Item, Menu
from gaptui.ui.form import Form, Values
from gaptui.ui.hours import hours_form
from gaptui.ui.site import files, landscape, lists, parts, record, templates
from gaptui.ui.site.layout import SiteLayout
from gaptui.ui.site.templates import Change

_WITH_POINTS = (lists.LANES, lists.WALLS, lists.WOODS, lists.HOUSES, landscape.ZONES)
_FOR_CMHC = ("gradient_db", "signal_db")


class SiteScreen(SiteLayout):
    PLACE = GUIDE = "site"
    BINDINGS = [
        Binding("right,tab", "turn(1)", "list", key_display="←→", tooltip="Show the next list"),
        Binding("left,shift+tab", "turn(-1)", ""),
        Binding("a", "add", "add", tooltip="Add a row to this list"),
        Binding("enter", "open", "edit", tooltip="Edit this row"),
        Binding(
            "p", "points", "points", False, tooltip="Give this row a line of points: curves, steps"
        ),
        Binding("d,delete", "remove", "delete", tooltip="Delete this row"),
        Binding("u", "undo", "undo", tooltip="Undo the last change to the site"),
        Binding("t", "templates", "templates", tooltip="Templates: road, overlap gap, grid"),
        Binding("g", "general", "units", tooltip="The site's name, units, ground and air"),
        Binding("v", "view", "view", tooltip="Switch between section and plan"),
        Binding("z", "zoom", "zoom", False, tooltip="Give the drawing the whole screen, or back"),
        Binding(
            "plus,equals_sign",
            "scale(2)",
            "scale",
            False,
            key_display="+-",
            tooltip="Zoom the plan in",
        ),
        Binding("minus", "scale(0.5)", ""),
        Binding(
            "slash",
            "search",
            "find",
            False,
            key_display="/",
            tooltip="Show only rows with this text",
        ),
        Binding("space", "ask", "predict", False, tooltip="Predict this receiver, or stop"),
        Binding(
            "i", "import", "import", tooltip="Import a site file, TNM's tables or a spreadsheet"
        ),
        Binding("e", "export", "export", tooltip="Export a site file, TNM's tables or a map"),
        Binding("m", "map", "map", tooltip="Map the level, insertion loss or degradation"),
        Binding("w", "what_if", "what if", tooltip="Try another design for the overlap gap"),
        Binding("k", "designs", "designs", tooltip="Keep other walls beside those built"),
        Binding("r", "record", "record", tooltip="Address, land use, permission and pictures"),
        Binding("h", "hours", "design hour", False, tooltip="Name the design and existing hours"),
    ]

    def commit(self, site: Site) -> None:
        sites.save_site(self.job, site, self.app.design)
        self.app.preferences.use_units(site.units)
        self._advise()

    def _edit(self, change: Change, first: str | None = None) -> None:
        self.app.push_screen(
            Form(
                change.title,
                change.rows,
                change.values,
                lambda values: self.commit(change.apply(values)),
                preview=lambda values: self._drawings.draw(change.apply(values)),
                intro=change.intro,
                first=first,
            )
        )

    def _edit_row(self, index: int | None) -> None:
        site, part = self.site, self.part
        rows, values = part.form(site, index)
        if self.job.settings.model != "cmhc":
            rows = parts.without(rows, {key for key in _FOR_CMHC if not values.get(key)})
        if index is None:
            values |= self._carried(part)
            self._cursor, self._sought = len(part.rows(site)), ""
            if part is lists.RECEIVERS:
                self._drawings.receiver = self._cursor
        title = f"{'New' if index is None else 'Edit'} {part.noun}"
        self._edit(Change(title, rows, values, partial(part.save, site, index)))

    def _carried(self, part: parts.Part) -> Values:
        """A new row takes a name that the runs have used, and the site lacks."""
        if part is lists.RECEIVERS and (names := setups.unplaced_microphones(self.job)):
            return {"name": names[0]}
        if part is lists.LANES and (names := setups.unplaced_rows(self.job)):
            return {"direction": names[0]}
        return {}

    def action_add(self) -> None:
        self._edit_row(None)

    def action_open(self) -> None:
        self._edit_row(self._index)

    def action_points(self) -> None:
        index = self._index
        if self.part is landscape.TERRAIN:
            self._edit_row(index)
        elif self.part in _WITH_POINTS and index is not None:
            self._drawings.view(plan=True)
            self._edit(templates.points(self.site, self.part.title.lower(), index))
        else:
            raise InputError("Choose a lane, a wall, woods, houses or a zone to give it points.")

    def action_remove(self) -> None:
        if (index := self._index) is not None:
            self.commit(self.part.remove(self.site, index))
            self.say(f"Deleted the {self.part.noun}. u brings it back.")
            self.show()

    def action_undo(self) -> None:
        sites.undo_site(self.job)
        self.say("Undid the last change to the site.")
        self.show()

    def action_general(self) -> None:
        self._edit(templates.general(self.site), first="units")

    def action_templates(self) -> None:
        def start(make: Callable[[Site], Change], part: parts.Part) -> None:
            self.part = part
            self._drawings.view(plan=part is not lists.LANES)
            self._edit(make(self.site))

        road = partial(templates.road, rows=setups.count_rows_in_use(self.job))
        offered = (
            ("r", "Road: lanes, their width, the median", road, lists.LANES),
            ("g", "Overlap gap: length, width, which way it opens", templates.gap, lists.WALLS),
            ("m", "Microphone grid", templates.grid, lists.RECEIVERS),
        )
        items = [Item(key, label, partial(start, make, part)) for key, label, make, part in offered]
        self.app.push_screen(Menu("Templates", items))

    def action_ask(self) -> None:
        if self.part is not lists.RECEIVERS or (index := self._index) is None:
            raise InputError("Choose a receiver, to say whether it is predicted.")
        sites.ask_for(self.job, [self.site.receivers[index].name])
        self.show()

    def action_map(self) -> None:
        predictor(self.job)  # says here what is missing, rather than on an empty map
        self.app.show_place(MapScreen("site"))

    def action_designs(self) -> None:
        self.app.push_screen(designs_menu(self))

    def action_record(self) -> None:
        self.app.push_screen(record.menu(self))

    def action_hours(self) -> None:
        self.app.push_screen(hours_form(self.job))

    def action_what_if(self) -> None:
        open_what_if(self)

    def _take_table(self, found: list[Spreadsheet]) -> None:
        read = {"Receivers": tables.with_receivers, "Traffic": tables.with_traffic}
        if self.part.title not in read:
            raise InputError("A table goes into the Receivers or the Traffic list. Show one first.")
        site, account = read[self.part.title](self.site, found)
        self.commit(site)
        self.say(f"{account} u undoes it.")
        self.show()

    def on_paste(self, event: Paste) -> None:
        self.app.attempt(partial(files.take_pasted, self, event.text, self._take_table))

    def action_import(self) -> None:
        self.app.push_screen(files.import_form(self, self._take_table))

    def action_export(self) -> None:
        self.app.push_screen(files.export_menu(self))
