"""Made-up tables in the layout of TNM 2.5's reports, as text with | between the cells."""

from pathlib import Path

REAL = Path(__file__).parents[3] / "shared" / "tnm" / "real"


def table(title, units, *rows, heads=("Name",)):
    top = ["", "|Firm||||2026-05-04", "|Analyst||||TNM 2.5   ", "", f"|{title}"]
    top += ["|PROJECT/CONTRACT:|Route 9", "|RUN:|Existing  ", "", *(f"|{h}" for h in heads)]
    return "\n".join([*top, f"|{units}", "", *(f"|{row}" for row in rows)]) + "\n"


ROADWAYS = table(
    "INPUT: ROADWAYS",
    "|ft||||ft|ft|ft||mph|%",
    " NB|24.0|| p1|4|2200100.5|1300000.0|10.0|Signal|0|40| Average",
    "||| p2|18|2200100.5|1302000.0|10.0|||| PCC|Y",
    "||| p3|5|2200100.5|1304000.0|10.0",
    " SB|12.0|| p4|6|2200160.0|1304000.0|10.0|||| Average",
    "||| p5|7|2200160.0|1300000.0|10.0",
    " Shoulder|10.0|| p6|8|2200080.0|1300000.0|10.0|||| Average",
    "||| p7|9|2200080.0|1304000.0|10.0",
)
TRAFFIC = table(
    "INPUT: TRAFFIC FOR LAeq1h Volumes",
    "||||veh/hr|mph|veh/hr|mph|veh/hr|mph|veh/hr|mph|veh/hr|mph",
    " SB|| p4|6|900|55|0|0|50|55",
    "|| p5|7",
    " NB|| p1|4|1200|55|30|55|40|50| | ",
    "|| p2|18|1200|55|30|55|40|50",
    "|| p3|5",
    " Shoulder|| p6|8|0|0|0|0|0|0",
    "|| p7|9",
)
RECEIVERS = table(
    "INPUT: RECEIVERS",
    "|||ft|ft|ft|ft|dBA|dBA|dB|dB",
    " Café =1|1|2|2200000.0|1302000.0|8.0|4.92|61.5|66|10|8|Y ",
    "1.1|2|1|2199900.0|1302000.0|8.0|4.92|0.0|66|10|8|Y ",
)
BARRIERS = table(
    "INPUT: BARRIERS",
    "||ft|ft|$/sq ft|$/cu yd|ft|ft:ft|$/ft||||ft|ft|ft|ft|ft",
    " Berm|B|0|99.99||0|4|3:1|0|| p1|1|2200040.0|1301500.0|9.0|6.0|0|0|0",
    "|||||||||| p2|2|2200040.0|1302500.0|9.0|7.5",
    " Trial|W|0|99.99|0||||0|| p3|3|2200060.0|1301500.0|9.0|0|0|0|0",
    "|||||||||| p4|4|2200060.0|1302500.0|9.0|0",
)
MODEL = ROADWAYS + TRAFFIC + RECEIVERS + BARRIERS


def sound_levels(**levels):
    rows = [
        f" {name}|{n}|1|0.0|{bare}|66|{bare}|15| ----|{walled}|1|8|-7"
        for n, (name, (bare, walled)) in enumerate(levels.items(), 1)
    ]
    return table(
        "RESULTS: BARRIER DESIGN",
        "|||dBA|dBA|dBA|dB|dB||dBA|dB|dB|dB",
        *rows,
        " Dwelling Units|| # DUs| Noise Reduction",
        " All Selected||42|0.5|1.0|3.3",
        heads=("Name|No.|#DUs|Existing|No Barrier|||||With Barrier",),
    )


def saved(name, text, separator=",", encoding="utf-8"):
    Path(name).write_text(text.replace("|", separator), encoding)
    return Path(name)
