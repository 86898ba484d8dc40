"""Words that give away what a cell is: a unit, a usual name, a rule or a failed measurement."""

import re

_UNIT = (
    r"[fpnuµμmcdkMG]?(?:s|m|g|l|L|M|V|A|W|J|N|K|Pa|Hz|mol|eV|Da|bar|Ω|[Oo]hm|S|F|T|bps|bit|B|U)"
    r"|secs?|seconds?|mins?|minutes?|h|hrs?|hours?|d|days?|years?|deg|rad|°[CF]?|℃|%|‰|Å|dB|px|fps"
    r"|pp[mbt]|rpm|cp[ms]|counts?|a\.?u\.?|A\.?U\.?|R[FL]?U|OD|Abs|psi|Torr|mmHg|cc|atm|units?|1"
)
UNITS = re.compile(rf"[(\[].*[)\]]|[-–—]+|(?:{_UNIT})(?:[ /*·.^⁻²³¹\d-]++(?:{_UNIT})?)*")
RULE = re.compile(r"[-=_:+*]{3,}")  # a line drawn with signs
USUAL_NAME = re.compile(
    r"(sample|name|id|label|group|set|test|subject|compound|dose|conc|concentration|time|year"
    r"|well|probe)s?([ _]?(id|name))?",
    re.IGNORECASE,
)
NO_RESULT = re.compile(
    r"[<>].*|b?[dq]l|b?l+o[dq]|blq|fail(ed)?|err(or)?|ove?r(flo?w|load)?|sat(urated)?\.?|excluded"
    r"|outlier|tbd|pending|invalid|lost|undetermined|unknown|(no|not|too|out of|below|above) .*",
    re.IGNORECASE,
)
BELOW_LIMIT = re.compile(r"< ?([\d.,]+|l+o[dq])|b[dq]l|bl+o?[dq]", re.IGNORECASE)
