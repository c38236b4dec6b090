"""The names of the months, as meters' software writes them in the languages of Europe."""

import unicodedata

# How each begins, without accents. The longest beginning that fits is the month.
_BEGINNINGS = (
    "jan ene gen sty led oca tammi ian янв",
    "feb fev lut uno sub helmi фев",
    "mar mrz mrt maa maer bre maalis мар",
    "apr avr abr kwi dub nis huhti апр",
    "may mai mag mei maj kve touko маи мая",
    "jun juin giu cze cvn cerven haz kesa iun июн",
    "jul juil lug lip cvc cervenec cervence tem heina iul июл",
    "aug ago aou sie srp agu elo авг",
    "sep set wrz zar eyl syys szep сен",
    "oct okt ott out paz pay rij eki loka окт",  # "paź" read as Windows-1252 is "paŸ"
    "nov lis kas marras noi ноя",
    "dec dez dic des gru pro ara joulu дек",
)
_MONTHS = {start: n for n, starts in enumerate(_BEGINNINGS, 1) for start in starts.split()}


def month_of(name: str) -> int | None:
    letters = unicodedata.normalize("NFKD", name.lower())
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return next(
        (_MONTHS[plain[:n]] for n in range(len(plain), 2, -1) if plain[:n] in _MONTHS), None
    )
