"""The paragraph for a paper's methods section."""

from engine.align.assess.assessment import Assessment
from engine.align.setup.problem import Problem
from engine.align.solve.inls import Solution
from engine.prose import counted, listed
from engine.version import VERSION

_CITATION = (
    "S. D. Voran, An Iterated Nested Least-Squares Algorithm for Fitting Multiple Data Sets, "
    "NTIA Technical Memorandum, U.S. Department of Commerce, October 2002"
)
_STEPS = {"de": "direct estimation", "ls": "least squares", "jem": "the JEM step of NTIA's tool"}
_PREDICTED = {
    "scale_ends": "by a linear model of the scores with only their scale ends mapped",
    "calibrated": "by each test's least-squares line from the model to its scores",
    "logistic": "by a logistic function of the parameters, with a floor and a span for each test",
}
_COSTS = {
    "uniform": "All rows had the same cost.",
    "equal": "Costs gave every test the same total weight.",
    "sd": "Each residual was divided by its score's standard error.",
    "interval": "Each residual was divided by its score's 95% confidence interval.",
    "column": "Each residual was multiplied by a given cost.",
}


def methods(problem: Problem, solution: Solution, assessment: Assessment) -> str:
    settings = problem.settings
    algorithm = (
        "anchored iterated nested least-squares algorithm (AINLS"
        if settings.anchored
        else "iterated nested least-squares algorithm (INLS"
    )
    sentences = [
        f"{problem.rows.counts.sum():,} scores from {len(problem.names)} tests were put on the "
        f"scale of {problem.reference} with the {algorithm}; {_CITATION}), as implemented in "
        f"MultiFit {VERSION}.",
        f"It fitted a gain and an offset for each test, and a linear model of "
        f"{counted(len(problem.parameters), 'parameter')} ({listed(problem.parameters, 15)}).",
        f"Gains were found by {_STEPS[settings.step]}{_ratios(problem)}.",
        _COSTS[settings.costs],
    ]
    if selection := assessment.selection:
        sentences.append(
            f"The parameters were chosen from {len(selection.candidates.names)} candidates by "
            "cross-validated forward selection."
        )
    if solution.damped_from is not None:
        sentences.append("The updates were damped to stop an oscillation.")
    if not solution.converged:
        return " ".join([*sentences, "The iterations did not converge."])
    sentences.append(f"Iteration ended at a relative change below {problem.rules.tolerance:g}.")
    units = f"sources ({settings.source})" if settings.source else "rows"
    if settings.bootstrap:
        sentences.append(
            "Standard errors and 95% expanded percentile intervals come from "
            f"{settings.bootstrap:,} bootstrap resamples of the {units} within each test (seed "
            f"{settings.seed})."
        )
    if settings.folds:
        sentences.append(
            f"Prediction error was measured on each test's own scale, by {settings.folds}-fold "
            f"cross-validation over {units} and by leaving out one test at a time."
        )
    if assessment.prediction != "linear":
        sentences.append(f"Scores were predicted {_PREDICTED[assessment.prediction]}.")
    if assessment.comparison and (selection or settings.prediction == "best"):
        sentences.append("Every choice made by cross-validation was repeated within each fold.")
    return " ".join(sentences)


def _ratios(problem: Problem) -> str:
    settings = problem.settings
    if settings.step == "ls":
        return ""
    own = [f"{r:g} for {name}" for name, r in settings.set_ratio.items() if name in problem.names]
    where = "in each test's own units" if settings.own_units else "after mapping the scale ends"
    exceptions = f" ({listed(own, 20)})" if own else ""
    return f", with an error power ratio r² of {settings.ratio:g}{exceptions} applied {where}"
