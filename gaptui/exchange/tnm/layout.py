"""Each table's title and headings. Columns count from the title's own, which is B."""

from dataclasses import dataclass

from gaptui.site.parts import ControlKind, Pavement

EMPTY = "<<  This table is empty  >>"
PAVEMENTS: dict[Pavement, str] = {
    "average": "Average",
    "dgac": "DGAC",
    "ogac": "OGAC",
    "pcc": "PCC",
}
DEVICES: dict[ControlKind, str] = {
    "signal": "Signal",
    "stop": "Stop",
    "toll": "Toll",
    "ramp": "Onramp",
}


@dataclass(frozen=True)
class Layout:
    title: str
    sheet: str
    units_row: int
    columns: tuple[tuple[str, str, str], ...]  # a key, its heading and its unit; # is a length

    def index(self, key: str) -> int:
        return [column[0] for column in self.columns].index(key)


def _layout(title: str, sheet: str, units_row: int, columns: str) -> Layout:
    cells = [(*column.strip().split("|"), "", "")[:3] for column in columns.split(",")]
    return Layout(title, sheet, units_row, tuple((a, b, c) for a, b, c in cells))


_XYZ = "x|X|#, y|Y|#, z|Z|#"
ROADWAYS = _layout(
    "INPUT: ROADWAYS",
    "Roadways",
    14,
    f"name|Name, width|Width|#, , point|Point, number|No., {_XYZ}, device|Control Device, "
    "constraint|Speed Constraint|speed, affected|Percent Affected|%, pavement|Pvmt Type, "
    "structure|On Struct?",
)
TRAFFIC = _layout(
    "INPUT: TRAFFIC FOR LAeq1h Volumes",
    "Traffic",
    13,
    "name|Name, , point|Point, number|No., auto|Autos V|veh/hr, auto speed|S|speed, "
    "medium_truck|MTrucks V|veh/hr, medium_truck speed|S|speed, heavy_truck|HTrucks V|veh/hr, "
    "heavy_truck speed|S|speed, bus|Buses V|veh/hr, bus speed|S|speed, "
    "motorcycle|Motorcycles V|veh/hr, motorcycle speed|S|speed",
)
RECEIVERS = _layout(
    "INPUT: RECEIVERS",
    "Receivers",
    14,
    f"name|Name, number|No., dwellings|#DUs, {_XYZ}, height|Height above Ground|#, "
    "existing|Existing LAeq1h|dBA, criterion|Criterion LAeq1h|dBA, increase|Sub'l|dB, "
    "goal|NR Goal|dB, active|Active in Calc.",
)
BARRIERS = _layout(
    "INPUT: BARRIERS",
    "Barriers",
    14,
    "name|Name, type|Type, least|Min Height|#, most|Max Height|#, area cost|$ per Unit Area, "
    "volume cost|$ per Unit Vol., top width|Top Width|#, slope|Run:Rise, "
    f"length cost|$ per Unit Length, , point|Point, number|No., {_XYZ}, height|Height at Point|#, "
    "step|Increment|#, up|#Up, down|#Dn, structure|On Struct?, reflections|Important Reflections?",
)
BUILDING_ROWS = _layout(
    "INPUT: BUILDING ROWS",
    "Building Rows",
    12,
    f"name|Name, height|Average Height|#, percent|Building Percent|%, , number|No., {_XYZ}",
)
TERRAIN = _layout("INPUT: TERRAIN LINES", "Terrain Lines", 12, f"name|Name, , number|No., {_XYZ}")
SOUND_LEVELS = _layout(
    "RESULTS: SOUND LEVELS",
    "Sound Levels",
    18,
    "name|Name, number|No., dwellings|#DUs, existing|Existing|dBA, no_barrier|No Barrier|dBA, "
    ", , , , with_barrier|With Barrier|dBA",
)
EXTRAS = _layout(
    "GAPTUI: WHAT TNM'S TABLES CANNOT HOLD",
    "gaptui",
    9,
    "part|Part, name|Name, key|Key, value|Value",
)
INPUTS = ROADWAYS, TRAFFIC, RECEIVERS, BARRIERS, BUILDING_ROWS, TERRAIN
