"""What would stop an alignment, found before Fit is pressed."""

from collections.abc import Iterator, Sequence

from engine.align.settings import AlignSettings
from engine.align.setup.columns import matching
from engine.align.setup.guess import MOST_SETS
from engine.align.setup.problem import prepare
from engine.align.setup.scores import gather_scores, needed_columns
from engine.align.setup.stimuli import overlaps, stimulus_codes, usable_links
from engine.data import Table
from engine.data.pool import Pool
from engine.errors import InputError
from engine.method import Inputs
from engine.progress import quiet
from engine.prose import counted, quoted

# Up to this many cells the rows themselves are checked too; beyond it, that waits for the fit.
_QUICK_CELLS = 200_000
_FEWEST_RESAMPLES = 2


def check(inputs: Inputs, settings: AlignSettings) -> Sequence[InputError]:
    pool = Pool(inputs.of_type(Table), settings.set_column)
    problems = list(_sets(pool)) or [
        *_columns(inputs, pool, settings),
        *_named_sets(inputs, pool.names, settings),
        *_numbers(settings),
    ]
    if not problems and len(pool) * (len(settings.parameters or ()) + 1) <= _QUICK_CELLS:
        if settings.link == "stimuli":
            scores = gather_scores(inputs, settings, (), quiet)
            usable_links(scores, overlaps(scores, stimulus_codes(pool, settings), quiet))
        elif settings.choose:  # which parameters will be used is not known yet
            gather_scores(inputs, settings, (), quiet)
        else:
            prepare(inputs, settings, quiet)
    return problems


def _sets(pool: Pool) -> Iterator[InputError]:
    if len(pool.names) < 2:
        yield InputError(
            f"Aligning needs two or more sets, and there is {'one' if pool.names else 'none'}. "
            "Choose the column that names each row's test, or add a table for each test.",
            "set_column",
        )
    elif len(pool.names) > MOST_SETS:
        yield InputError(
            f"That makes {counted(len(pool.names), 'set')}, and at most {MOST_SETS:,} can be "
            "aligned. Choose the column that names each row's test.",
            "set_column",
        )


def _columns(inputs: Inputs, pool: Pool, settings: AlignSettings) -> Iterator[InputError]:
    if not settings.score:
        yield InputError("Choose the column of scores.", "score")
        return
    if error := _nothing_to_link_by(settings):
        yield error
        return
    parameters = settings.parameters or () if settings.link == "parameters" else ()
    known = [*(table.name for table in pool.tables), *inputs.others]
    for name in settings.match:
        if name not in known:
            yield InputError(f'There is no table "{name}". There are {quoted(known)}.', "match")
    try:
        for table in pool.tables:
            columns = needed_columns(table, settings, parameters)
            if columns[len(parameters)] in columns[: len(parameters)]:
                text = f'"{settings.score}" is the score, so it cannot be a parameter as well.'
                raise InputError(text, "parameters")
        for setting in matching.OPTIONAL:
            if name := getattr(settings, setting):
                matching.require_somewhere(pool.tables, name, settings.match, setting)
        new = inputs.others.get(settings.predict)
        if new is not None and settings.link == "stimuli":
            text = "Predicting needs a link by parameters. Shared stimuli can only convert scores."
            raise InputError(text, "predict")
        if isinstance(new, Table) and parameters and not settings.choose:
            matching.new_parameters(new, settings)
        if isinstance(scores := inputs.others.get(settings.convert), Table):
            if not settings.convert_column:
                raise InputError("Choose the column of scores to convert.", "convert_column")
            scores.numbers(settings.convert_column, "convert_column")
    except InputError as error:
        yield error


def _nothing_to_link_by(settings: AlignSettings) -> InputError | None:
    if settings.parameters is None and not settings.stimulus:
        return InputError(
            "Nothing links these tests: no parameter is measured in all of them, and they share no "
            "stimuli by name. Add a measurement that predicts the scores, or choose the column "
            "that names what was rated.",
            "parameters",
        )
    if settings.link == "stimuli":
        text = "Choose the column that names what was rated. Tests need some names in common."
        return None if settings.stimulus else InputError(text, "stimulus")
    text = "Choose at least one parameter: a measurement that predicts the scores."
    return None if settings.parameters else InputError(text, "parameters")


def _named_sets(
    inputs: Inputs, names: Sequence[str], settings: AlignSettings
) -> Iterator[InputError]:
    named = [("reference", settings.reference)]
    if settings.convert or settings.convert_scores:
        named += [("from_set", settings.from_set), ("to_set", settings.to_set)]
    elif settings.predict:
        named.append(("to_set", settings.to_set))
    for setting in ("scale", "start", "set_ratio", "panel_size"):
        # What was entered for a table stays while that table is left out of the analysis.
        named += [(setting, n) for n in getattr(settings, setting) if n not in inputs.others]
    for setting, name in named:
        if name not in names:
            yield InputError(f'There is no set "{name}". There are {quoted(names, 20)}.', setting)


def _numbers(settings: AlignSettings) -> Iterator[InputError]:
    for name, (worst, best) in settings.scale.items():
        if worst == best:
            yield InputError(f'The worst and best scores of "{name}" must differ.', "scale")
    for name, (gain, offset) in settings.start.items():
        if name == settings.reference and (gain, offset) != (1, 0):
            text = f'"{name}" is the reference set: its gain is always 1 and its offset 0.'
            yield InputError(text, "start")
    if 0 < (settings.bootstrap or 0) < _FEWEST_RESAMPLES:
        text = f"Intervals need at least {_FEWEST_RESAMPLES} resamples. Give 0 for none."
        yield InputError(text, "bootstrap")
    if settings.folds == 1:
        yield InputError("Cross-validation needs at least 2 folds. Give 0 for none.", "folds")
