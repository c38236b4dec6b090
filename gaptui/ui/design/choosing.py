"""Choosing the site as built or one of its designs, and keeping the list of them."""

from functools import partial

from gaptui.job.entries import Design
from gaptui.site.editing import free_name
from gaptui.study.recording import sites
from gaptui.ui.asking import ask_name
from gaptui.ui.dialogs import Item, Menu, numbered
from gaptui.ui.place import Place


def chosen_design(place: Place) -> Design | None:
    return place.job.here.designs.get(place.app.design or "")


def design_title(place: Place) -> str:
    design = chosen_design(place)
    return f"design {design.name}" if design else ""


def designs_menu(place: Place) -> Menu:
    job, chosen = place.job, chosen_design(place)

    def choose(key: str | None) -> None:
        place.app.design = key
        place.say("Changes to walls and panels now go to this design." if key else "")

    def copy(name: str) -> None:
        choose(sites.save_design(job, name, chosen.walls if chosen else job.site.walls))

    def remove(design: Design) -> None:
        sites.remove_design(job, design)
        choose(None)
        place.say(f"Deleted the design {design.name}. u brings it back.")

    fresh = free_name({one.name for one in job.here.designs.values()}, "design")
    items = [Item("b", "Show the site as built", partial(choose, None))]
    items += numbered(
        (f"Show {one.name}", partial(choose, one.key)) for one in job.here.designs.values()
    )
    new = partial(ask_name, place.app, "New design", fresh, copy)
    items.append(Item("n", "New design, from the walls now shown", new))
    if chosen:
        rename = partial(sites.save_design, job, walls=chosen.walls, key=chosen.key)
        ask = partial(ask_name, place.app, "Rename the design", chosen.name, rename)
        items.append(Item("r", f"Rename {chosen.name}", ask))
        items.append(Item("d", f"Delete {chosen.name}", partial(remove, chosen)))
    intro = "A design is other walls for this site. Runs are held against the walls that stood."
    return Menu("Designs", items, intro)
