"""What a column's heading says that it holds."""

import re
from dataclasses import dataclass
from typing import cast

from gaptui.meters.series import Weighting

OWN_LEQ, LEQ, OTHER_LEQ, SPOT, VAGUE = 5, 4, 3, 2, 1


def _pattern(text: str) -> re.Pattern[str]:
    return re.compile(text, re.IGNORECASE)


_NOMINAL_HZ = [
    round(third * 10**decade, 1)
    for decade in range(4)
    for third in (6.3, 8, 10, 12.5, 16, 20, 25, 31.5, 40, 50)
][:36]
_FREQUENCY = _pattern(r"(?:[^\d]*?|.*?1/[13]\D*)(\d+(?:[.,]\d+)?)[ _]*(k?)[ _]*(hz)?\W*(db.{0,3})?")
BAND = _pattern(
    r"\b1/[13]\b|\d[\s_]*k?hz|octave|^lf[a-z]*\b"
    r"|^(31[.,]5|63|125|(16|20|25|40|50|80)0+|(125|315|63)0*"
    r"|\d+([.,]\d+)?\s?k)( \W?db\S*)?$"
)
PERCENTILE = _pattern(
    r"(?<![a-z])l[acz]?[sfi]?n?[ _]?(\d{1,2}(?:[.,]\d+)?)(?![\d.,]*\s*(?:s|min|h)\b)"
)
RUNNING = _pattern(r"running|cumul|prev|moving|rolling|sliding|since")
_WHOLE = _pattern(r"overall|total")  # of all frequencies, or of all the time so far
BACKGROUND = _pattern(
    r"backgr|\bbg\b|ambient|residual|criteri|\bnac\b|predict|model|target|hintergrund|de fond"
)
_NOT_A_SAMPLE = _pattern(
    r"max|(?<![\d\s(,_-])min|(?<!\d)[\s(,_-]min|^min|peak|pk|histogram|%|\bsel\b|\bl[acz][sf]?e\b"
    r"|ieq|eq[ _,(]*i(mp\w*)?\b|t[35m]?eq|eq\s*-\s*l"
    r"|dose|twa|range|limit|calib|batter|vibration|threshold|alarm|gain"
    r"|count|\bl(dn|den|day|night|evening)|time\b|date\b|path|offset|wind|temp|\bsub\d?\b"
)
_LEQ = _pattern(
    r"(?<![a-z])l(?:l|lin)?[ _,]?p?([acz])?[ _,]?[sf]?[ _,]?e(?:q|qt)"
    r"(?:[ _(-]?([acz])\b)?(?P<rest>.*)"
)
_SPOT = _pattern(r"(?<![a-z])(?:lp?([acz])[sfp]?(?:inst|_dt)?|spl[ _-]?([acz])?[sf]?|lp)(?![a-z])")
_VAGUE = _pattern(
    r"level|value|reading|noise|sound|decibel|\bmain\b|measure(d|ment)$|(?<![a-z])db|pegel|wert"
    r"|niveau|valeur|livello|nivel|valor|geluid"
)
_WEIGHTING = _pattern(
    r"db\s*[(\[_-]?\s*([acz])(?![a-z]|/[acz]\b)"
    r"|(?<![a-z/])([acz])[ -]?weight|(?<!site )[(\[]([acz])[,)\]]"
)
_UNWEIGHTED = _pattern(r"un-?weighted|(db|(?<!time.)weight(ing|ed)?)\W*(lin|linear|flat)(?![a-z])")
# Only in a column's heading: elsewhere "Lin" is a detector, and "Flat 2" an address.
_UNWEIGHTED_NAME = _pattern(r"(?<![a-z])(ll[sf]?eq|l?lin(ear|eq)?(?![a-z]| av))|.\bflat\b(?!\s*\d)")
_STATED_WEIGHTING = _pattern(
    r"(?:weight(?:ing)?|wght|pond[ée]ra\w+|bewertung)\W+(?:db)?([acz])(?![a-z]|/[acz]\b)"
)
_MAXIMUM = _pattern(r"(?<![a-z])l[ -]?[acz]?[sf]?[ -]?max(?!.*(time|hz))")

_READINGS = r"(readings|samples|obs(ervations)?|occurr?ences?|times|measurements|values|checks)"
COUNT = _pattern(
    r"^((total|sample|reading)[ _])?(counts?|tally|freq(uency)?|occurr?ences?|qty|anzahl|times"
    rf"|häufigkeit|effectif|(number|no\.?|#|n)[ _](of )?{_READINGS})(?![a-z])"
)
# These head a row's number as often as a count.
MAYBE_COUNT = _pattern(
    rf"^((total )?{_READINGS}|total|sum|no|nr|num|number|nombre|#|n|f|hits|ticks|marks)\W*$"
)
ROW_NUMBER = _pattern(r"^(reading|sample|measurement)\W*(no|number)?\W*$")
NOT_A_COUNT = _pattern(
    r"truck|car|auto|bus|vehicle|traffic|speed|mph|km/?h|temp|wind|humid|dist|height|lane|site"
)
SHARE = _pattern(r"%|percent|share|fraction")
DURATION = _pattern(
    r"dura[tc]|dur[ée]e|dauer|elapsed|run time|meas(ure(ment)?|\.)?[ _]?time|\bdur\b"
    r"|interval|length"
)
MINUTES_AND_SECONDS = _pattern(r"(?<![:\w])(mm?:ss|min:sec)")
_TIME_UNIT = r"(s|secs?|seconds|mins?|minutes|h|hrs?|hours)"
# Each row's length, or the time since the start: the values tell which.
TIME_SPAN = _pattern(
    rf"^(secs|seconds|mins|minutes|hrs|hours)$"
    rf"|^(t|(sampl\w+ |total |exposure )?(time|period))[\s_,(\[]+(in )?{_TIME_UNIT}[)\].]*$"
)
ELAPSED = _pattern(
    r"^(time|t|elapsed|sec(ond)?s?|minutes|mins|hours|zeit|temps|date|datetime|timestamp|epoch"
    r"|unix|datum|data|fecha|start|tempo|tiempo|czas|tijd|uhrzeit|heure|hora|ora|day)(?![a-z])"
)
NOT_THE_STAMP = _pattern(
    r"dura[tc]|dur[ée]e|dauer|run time|meas(ure(ment)?|\.)?[ _]?time|\bdur\b"
    r"|timer|max|min\b(?!:)|peak"
)
END = _pattern(
    r"(?<![a-z])(stop(ped)?|end(e|ed|ing)?|fine?|finish(ed)?|to|until|bis|hasta|time o(ff|ut))"
    r"(time|date|zeit)?(?![a-z])"
)
START = _pattern(r"start|begin|from|début|inizio|\bvon\b")
OVERLOAD = _pattern(
    r"^(momentary )?(overload(ed)?( count)?|ovl|ovld|ovrld|over|sovraccarico|surcharge)"
    r"\W*(main\W*)?$"
)
EXCLUDED = _pattern(r"exclu|^invalid|^paused?$")
RECORD_TYPE = _pattern(r"record type|tipo di reg|type d.enreg")
EVENT = _pattern(rf"{RECORD_TYPE.pattern}|^type$|^event")
UNIT = _pattern(
    r"^(units?|weight(ing)?|wght|pond[ée]ra\w+|freq(uency|\.)? ?weight(ing)?|a/c(/z)?)$"
)
BARE_UNIT = _pattern(r"^[(\[]?db\s?\(?[acz]?\)?[)\]]?$")
PLACE = _pattern(
    r"^(id[ _])?(site|location|position|mic(rophone)?|receiver|receptor|station|channel|meter|point"
    r"|sensor|monitor|device|instrument|logger|node|terminal|serial|messpunkt|capteur)"
    r"([ _]?(id|name|no\.?|number|#))?$|^id_\w+$"
)
TOTAL = _pattern(r"\b(total|overall|whole|summary|averages?|avg|mean|sum|gesamt|moyenne|totale)\b")
STATISTIC = _pattern(
    r"^\W*(l[acz]?[sf]?(eq|max|min|\d+)|max|min|median|count|n\b(?!/)|std|samples)"
)


@dataclass(frozen=True)
class LevelName:
    rank: int
    weighting: Weighting | None
    aside: bool = False  # a background or an overall level, used only if there is no other

    @property
    def preference(self) -> tuple[bool, int, int]:
        """Any real level before a vague one; C and Z last; Leq before instants; then A."""
        if self.aside:
            return False, -1 if self.weighting in ("A", None) else -2, self.rank
        merit = 1 + 2 * (self.rank > SPOT) + (self.weighting == "A")
        if self.weighting not in ("A", None):
            # Below a vague name that says dBA, and above one that says nothing.
            return False, 1, self.rank
        return self.rank > VAGUE, merit, self.rank


def _letter(*found: str | None) -> Weighting | None:
    return next((cast(Weighting, letter.upper()) for letter in found if letter), None)


def weighting_in(text: str) -> Weighting | None:
    found = _WEIGHTING.search(text) or _STATED_WEIGHTING.search(text)
    return _letter(*found.groups()) if found else "Z" if _UNWEIGHTED.search(text) else None


def _weighting_named(name: str) -> Weighting | None:
    return weighting_in(name) or ("Z" if _UNWEIGHTED_NAME.search(name) else None)


def level_name(name: str) -> LevelName | None:
    """None for anything but a broadband level of the row's own interval."""
    if len(name) > 80 or any(p.search(name) for p in (BAND, PERCENTILE, RUNNING)):
        return None
    if _NOT_A_SAMPLE.search(re.sub(r"(?i)time history|real.?time", "", name)):
        return None
    aside = bool(_WHOLE.search(name) or BACKGROUND.search(name))
    if found := _LEQ.search(name):
        rest = found["rest"].lower()
        rank = (
            OWN_LEQ
            if rest.startswith("_dt")
            else OTHER_LEQ
            if re.match(r"\d+['\"]|\(t\)", rest)
            else LEQ
        )
        return LevelName(rank, _letter(found[1], found[2]) or _weighting_named(name), aside)
    if found := _SPOT.search(name):
        return LevelName(SPOT, _letter(*found.groups()) or _weighting_named(name), aside)
    return LevelName(VAGUE, _weighting_named(name), aside) if _VAGUE.search(name) else None


def weighting_of(name: str) -> Weighting | None:
    """Of any level, a maximum or a percentile too."""
    found = re.search(r"(?i)(?<![a-z])l([acz])(?=[sfi\d\s]|eq|max|min|pk|peak|$)", name)
    return _letter(found and found[1]) or _weighting_named(name)


def is_l10(name: str) -> bool:
    found = PERCENTILE.search(name)
    return bool(found and float(found[1].replace(",", ".")) == 10 and not BAND.search(name))


def is_maximum(name: str) -> bool:
    return bool(_MAXIMUM.search(name) and not BAND.search(name))


def is_known_other(name: str) -> bool:
    """Something other than the row's own broadband level."""
    others = (BAND, PERCENTILE, RUNNING, _WHOLE, _NOT_A_SAMPLE, DURATION, TIME_SPAN)
    return any(pattern.search(name) for pattern in others)


def is_other_level(name: str) -> bool:
    """A maximum, a minimum, a percentile or a running Leq."""
    extreme = re.search(r"(?i)^(l[ -]?[acz]?[sf]?[ -]?)?(max|min|peak|pk)(imum)?(?![a-z])", name)
    return bool(extreme or PERCENTILE.search(name) or (RUNNING.search(name) and _LEQ.search(name)))


def interval_in(name: str) -> float | None:
    """The seconds in a heading such as "Leq (15 min)"."""
    found = re.search(r"(?i)(?<![\d.])([1-9]\d*)[ -]?(s|sec|min|h|hr|hour)(ond|ute)?s?\b", name)
    return (
        int(found[1]) * {"s": 1.0, "m": 60.0, "h": 3600.0}[found[2][0].lower()] if found else None
    )


def is_about_events(name: str) -> bool:
    """Such as "Overload Duration", which is not the row's own length."""
    return bool(re.search(r"(?i)overload|peak|spl|pause|block|exceed", name))


def band_hz(text: str) -> float | None:
    """Of a band's nominal centre: "63", "1 kHz", "LZeq 31,5Hz"."""
    found = _FREQUENCY.fullmatch(text) if len(text) < 30 else None
    if not found or not (found[3] or text[0].isdigit()) or (found[4] and not found[3]):
        return None
    hz = float(found[1].replace(",", ".")) * (1000 if found[2] else 1)
    return next((one for one in _NOMINAL_HZ if abs(hz / one - 1) < 0.02), None)


def quantity_of(name: str) -> str | None:
    """Which of leq, l10, l50, l90, lmax and lmin a label names."""
    if len(name) > 40 or BAND.search(name) or BACKGROUND.search(name) or DURATION.search(name):
        return None
    if found := PERCENTILE.search(name):
        percent = float(found[1].replace(",", "."))
        return f"l{percent:.0f}" if percent in (10, 50, 90) else None
    if (level := level_name(name)) and level.rank >= OTHER_LEQ:
        return None if re.search(r"(?i)period|step|rate", name) else "leq"
    extreme = re.search(r"(?i)^(l[ -]?[acz]?[sf]?[ -]?)?(max|min)(imum)?(?![a-z]| time)", name)
    return f"l{extreme[2].lower()}" if extreme else None


def names_a_level(name: str) -> bool:
    """Of any kind: an Leq, a peak, a percentile, a band."""
    return bool(quantity_of(name) or is_other_level(name) or weighting_of(name) or band_hz(name))


def whose(name: str) -> str:
    """What a heading says besides its level: "Site 2" of "Site 2 Leq (dBA)"."""
    return " ".join(
        word
        for word in re.findall(r"[^\W_]+", name)
        if not level_name(word) and len(word) + word.isdecimal() > 1
    )
