"""Does r² matter? The gains over a range of error ratios."""

from typing import Any

import numpy as np

from engine.align.moments import Model
from engine.align.problem import Problem
from engine.align.resampling import refit, saying
from engine.data import Table
from engine.data.numeric import Floats
from engine.progress import Progress
from engine.prose import roughly
from engine.result import Finding, Result, ResultTable

_RATIOS = 10 ** np.linspace(-2, 2, 17)
# Few could say that their ratio lies outside these.
_PLAUSIBLE = (_RATIOS > 0.099) & (_RATIOS < 10.1)
_MATTERS = 0.1


def ratio_sweep(problem: Problem, model: Model, progress: Progress) -> Result:
    settings, count = problem.settings, len(problem.names)
    if settings.step == "ls":
        return Result(True)
    start = problem.start_at(model)._replace(ratios=problem.in_own_units(_RATIOS[:, None]))
    copies = problem.moments[np.tile(np.arange(count), (len(_RATIOS), 1))]
    models, converged = refit(copies, start, problem.rules, saying(progress, "Varying r²"))
    gains = np.where(converged[:, None], models.gains, np.nan)
    columns: dict[str, Any] = {
        "data_set": [name for name in problem.names for _ in _RATIOS],
        "ratio": np.tile(_RATIOS, count),
        "gain": gains.T.ravel(),
    }
    words = {"data_set": "Data set", "ratio": "Error ratio r²", "gain": "Gain"}
    table = ResultTable(Table.of("ratios", columns), "Gains against r²", words, long=True)
    used = np.unique([settings.set_ratio.get(name, settings.ratio) for name in problem.names])
    findings = _findings(problem, model.gains, gains[_PLAUSIBLE & converged])
    return Result(True, findings, (table,), {"ratios_used": used})


@np.errstate(all="ignore")
def _findings(problem: Problem, fitted: Floats, gains: Floats) -> tuple[Finding, ...]:
    if len(gains) < 2:
        return ()
    spread = np.nan_to_num(np.ptp(gains, axis=0) / np.abs(fitted))
    most = int(spread.argmax())
    if spread[most] < _MATTERS:
        text = f"r² hardly matters: from 0.1 to 10 it moves no gain by over {spread[most]:.1%}."
    else:
        text = (
            f'r² matters: from 0.1 to 10 it moves the gain of "{problem.names[most]}" between '
            f"{roughly(gains[:, most].min())} and {roughly(gains[:, most].max())}. "
            "Say which r² you used."
        )
    return (Finding("note", text),)
