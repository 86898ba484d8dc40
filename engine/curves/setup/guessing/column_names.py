"""What a column's name and unit say of its role."""

import re
from collections.abc import Sequence
from functools import lru_cache

from engine.curves.library.entry import XKind
from engine.data import NumberColumn, Table
from engine.data.numeric import Floats
from engine.data.quantities.units import time_unit_in


class Words:
    """Some words, as a pattern that is looked for in a name without its unit."""

    def __init__(self, words: str) -> None:
        self._pattern = re.compile(rf"(?<![^\W\d_])({words})(?![^\W\d_])", re.IGNORECASE)

    def search(self, name: str) -> bool:
        bare = name_and_unit(name)[0]
        return bool(self._pattern.search(bare) or self._pattern.search(_spaced(bare)))

    def first(self, names: Sequence[str]) -> str | None:
        return next(filter(self.search, names), None)


TIME = Words(
    r"^t|times?|elapsed|age|days?|hours?|hrs?|minutes|seconds|weeks?|months?|years?|zeit|ti?empo"
)
TEMPERATURE = Words(r"temp(?!o\b)\w*|t ?°|°c|celsius|kelvin")
SUBSTRATE = Words(r"substrate|^\[?s\]?$")
INHIBITOR = Words(r"inhibitor|inh|^\[?i\]?$")
DOSE = Words(r"dose|dosage|(log)?conc\w*|logdose|dilution|(ant)?agonist|\w*ligand|[nµμu]M|\[.+\]")
SPECTRUM = Words(r"wave\w*|lambda|λ|shift|m/z|channel|energy|2 ?(theta|θ)")
OTHER_X = Words(r"x|freq\w*|ph|voltage|potential")
DISTANCE = Words(r"distance|position|depth|thickness|radius|altitude|path ?length")
RATE = Words(r"rate|velocity|activity|^v[0oi]?|^k(obs|cat)?")
BOUND = Words(r"bound|binding|^b$|specific|anisotropy|polari[sz]ation")
RESPONSE = Words(r"response|effect|viab\w*|inhibition|surviv\w*|infect\w*|percent|normali[sz]ed")
DENSITY = Words(r"od|optical|density|growth|biomass|cells?|cfu|turbidity|a ?6[0-9]0|population")
SIZE = Words(r"weight|mass|length|height|size|volume|diameter|circumference|confluen\w*")
OTHER_Y = Words(r"y|signal|intensity|counts?|abs(orbance)?|fluor\w*|lum\w*|rfu|rlu|mean|value")
MEAN = Words(r"mean|avg|average")
SIGMA = Words(
    r"sd|se|sem|std$|std?[\W_]*(dev|err)\w*|deviation|sigma|σ|y?err(ors?)?|unc|uncert\w*|[des]y"
)
X_ERROR = Words(r"[desu]x|[δΔσ]x|xerr\w*|xsd")
SUMMARY = Words(r"cv|rsd|variance|fitted|residuals?|predicted")
COUNT = Words(r"^n$|_n$| n$|replicates|^total$")
WEIGHT = Words("w|wt|weights?")
COUNTER = Words(r"row(names?)?|col(umn)?$|index|id|no|nr|obs|rep(licate|eat)?|unnamed|well|cycle")
INDIVIDUAL = Words(
    r"sample|compound|cpd|drug|strain|clone|mouse|rat|animal|subject|patient|donor|set|curve|"
    r"group|treatment|condition|series|run|exper\w*|batch|plate|tree|plant|seed|site|channel|ch|"
    r"spectrum|scan|trace|injection"
)
SUBJECT = Words(r"curve|subject|animal|mouse|rat|patient|donor|sample|plant|id")
NAME = Words(r"id|name")
REPEAT = Words(r"rep(licate|eat)?|run|plate|batch|date|day|exper\w*|operator|trial|layout|label")
SAMPLE = Words(r"samples?|specimen|unknowns?|name|id|label|patient|subject")
CONTROL = Words(r"control|ctrl|vehicle|dmso|untreated|wt|wild ?type|ref(erence)?|standard|std")
NO_DOSE = Words(r"control|ctrl|vehicle|veh|dmso|untreated|mock|none|no \w+|uninhibited")
NONSPECIFIC = Words(r"non[ -]?specific|nsb")
DYE = Words(r"fluor\w*|rfu|sypro")
CYCLE = Words(r"c[tqp]")
DILUTION = Words(r"dilution|dil|df")

_SLOPE = Words(r"slopes?|rates|velocities|turnover")
_REFERENCE = Words(r"blank|medi(um|a)|buffer|cells only|pos|neg|min|max")
_CONCENTRATION = re.compile(r"[fpnµμum]?M|[fpnµμumk]?(g|mol|I?U) ?/ ?([µμumdk]?[lLg]|ha)|pp[bm]")
_TIME_UNITS = re.compile(r"[fpnµμum]?s|sec|mins?|h|hrs?|hours?|d|days?", re.IGNORECASE)


def unnumbered(name: str) -> str:
    """Readers number a name that stands over several columns: WT, WT (2), WT (3)."""
    return re.sub(r" \(\d+\)$", "", name)


@lru_cache(maxsize=4096)
def name_and_unit(name: str) -> tuple[str, str]:
    """'Dose' and 'nM' of 'Dose (nM)'. 'log(dose)' has no unit, nor has 'WT (2)'."""
    name = unnumbered(name)
    found = re.fullmatch(r"(.*\S)\s*[(\[]([^()\[\]]{1,16})[)\]][,;]?", name)
    if found is None or re.fullmatch(r"-?(log|ln)\w*", found[1], re.IGNORECASE):
        return name, ""
    return found[1], found[2].strip()


def unit_in(name: str) -> str:
    """In brackets or, for times and doses, as the last word: 'Time_s', 'Hours', 'Dose µg/mL'."""
    last = re.split(r"[\s_,]+", name.strip())[-1]
    dose = last if _CONCENTRATION.fullmatch(last) and last != "M" else ""
    return name_and_unit(name)[1] or dose or time_unit_in(name)


def are_alike(one: str, other: str) -> bool:
    """Whether two columns play one part for different sets: 'Conc A' and 'Conc B', or two SDs."""
    if any(words.search(one) and words.search(other) for words in (SIGMA, COUNT)):
        return X_ERROR.search(one) == X_ERROR.search(other)
    first = [re.match(r"[^\W\d_]*", name.casefold()) for name in (one, other)]
    same_word = len({each and each[0] for each in first}) == 1 and not one[:1].isdigit()
    by_name = names_x(one) and names_x(other) and _quantity(one) == _quantity(other)
    return unnumbered(one) == unnumbered(other) or (same_word and by_name)


def _spaced(name: str) -> str:
    return re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", name)


def is_error(name: str) -> bool:
    """Of x or of y. 'Signal (SD)' says so where a unit would stand."""
    return SIGMA.search(name) or X_ERROR.search(name) or SIGMA.search(name_and_unit(name)[1])


def is_error_of(name: str, x: str) -> bool:
    """Whether an error column is that of x: dx, x_err, 'Dose SD'."""
    own = Words(f"x|{re.escape(name_and_unit(x)[0])}")
    return X_ERROR.search(name) or own.search(name)


def is_amount(name: str) -> bool:
    """A heading such as '2.5 µM' tells the condition under which its column was measured."""
    return bool(re.fullmatch(rf"[\d.,]+ ?({_CONCENTRATION.pattern}|%)( \(\d+\))?", name))


def names_y(name: str) -> bool:
    return any(
        words.search(name) for words in (OTHER_Y, RATE, BOUND, RESPONSE, DENSITY, NONSPECIFIC)
    )


def is_control(label: str) -> bool:
    return NO_DOSE.search(label) or _REFERENCE.search(label)


def is_logarithm(name: str) -> bool:
    return bool(re.match(r"\W*(log|l[ng](?![a-z]))", name, re.IGNORECASE))


def is_rate(name: str) -> bool:
    """Also the slope of a progress curve, and whatever is per unit of time: 'A405 (mOD/min)'."""
    per_time = re.search(r"(/ ?|\bper )(s|sec|min|h|hr)\b|\b(s|min|h)\^?[-−⁻][1¹]", name)
    return RATE.search(name) or _SLOPE.search(name) or bool(per_time)


def grows(name: str) -> bool:
    return DENSITY.search(name) or SIZE.search(name)


def quantity_words(name: str) -> set[str]:
    """Such as {'od'} of 'OD wild type': columns that differ in them measure different things."""
    words = re.findall(r"[^\W\d_]+", _spaced(name_and_unit(name)[0]).casefold())
    return {word for word in words if len(word) > 1 and names_y(word)}


def names_x(name: str) -> bool:
    return bool(_quantity(name)) or SPECTRUM.search(name) or OTHER_X.search(name)


def x_kind(name: str, values: Floats) -> XKind:
    """What x is, as far as its name and unit tell; the finite `values` tell the scale."""
    kind = _quantity(name)
    if not len(values):
        return kind
    if kind == "temperature":
        celsius = re.search(r"°\s*C|\bC\b|celsius", name, re.IGNORECASE) or values.min() < 150
        return "kelvin" if name_and_unit(name)[1] == "K" or not celsius else "celsius"
    if re.match(r"\W*(ln|log_?[2e])(?![a-z\d])|\s*[-−–] ?log", name, re.IGNORECASE):
        return ""  # the models in log dose are in log10, and rise with the dose
    logged = re.match(r"\W*(log|lg\b)", name, re.IGNORECASE) or Words("log").search(name)
    if kind in ("dose", "") and (logged or (kind == "dose" and values.min() < 0)):
        return "log dose"
    return kind


def _quantity(name: str) -> XKind:
    unit = name_and_unit(name)[1]
    if is_amount(name):
        return ""
    if _CONCENTRATION.fullmatch(unit) and not SPECTRUM.search(name):
        return "dose"
    if unit in ("K", "°C", "C", "degC") or TEMPERATURE.search(name):
        return "" if "1/" in name or "000/" in name else "temperature"
    if TIME.search(name) or (_TIME_UNITS.fullmatch(unit) and unit not in ("S", "H", "D", "mS")):
        return "time"
    return "dose" if any(w.search(name) for w in (DOSE, SUBSTRATE, INHIBITOR)) else ""


def number_columns(tables: Sequence[Table]) -> list[str]:
    """The columns that hold numbers in all the tables."""
    names = (each.name for each in tables[0].columns if isinstance(each, NumberColumn))
    return [n for n in names if all(isinstance(each.find(n), NumberColumn) for each in tables[1:])]
