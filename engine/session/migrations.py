"""The JSON of an older session file, brought up to the present format one version at a time."""

from collections.abc import Callable

from engine.session.encoding import Json


def migrated(saved: Json) -> Json:
    if saved["version"] < 1:
        raise ValueError("no such version")
    for step in _STEPS[saved["version"] - 1 :]:
        saved = step(saved)
    return saved


def _to_format_2(saved: Json) -> Json:
    """Analyses gained a style and composed figures, and results a leading table and texts."""

    def result(old: Json) -> Json:
        findings = [{"excludable": False} | each for each in old["findings"]]
        tables = [{"leading": []} | each for each in old["tables"]]
        return {"texts": {}} | old | {"findings": findings, "tables": tables}

    def analysis(old: Json) -> Json:
        fitted = old["fitted"] and old["fitted"] | {"result": result(old["fitted"]["result"])}
        return {"style": {}, "compositions": []} | old | {"fitted": fitted}

    return saved | {"version": 2, "analyses": list(map(analysis, saved["analyses"]))}


_STEPS: list[Callable[[Json], Json]] = [_to_format_2]
