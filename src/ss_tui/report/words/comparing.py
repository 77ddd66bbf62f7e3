"""The warnings on one of several studies that are compared."""

from ss_tui.planning.advice.comparison import Entry
from ss_tui.planning.solving.cautions import cautions
from ss_tui.report.words.advice import other_question
from ss_tui.report.words.reasons import formula_falls_short, reason_text, why_not
from ss_tui.report.words.warnings import warning_text


def entry_warnings(entry: Entry) -> list[str]:
    texts, solution = [warning_text(entry.plan.at(), warning) for warning in entry.warnings], entry.solution
    if solution is None:
        return texts
    texts += [reason_text(entry.plan, caution) for caution in cautions(solution) if caution.kind == "below standard"]
    if solution.answer is None:
        texts.append(f"The target is out of reach. {why_not(solution)}")
    elif solution.check and not solution.check.holds:
        texts.append(formula_falls_short(solution))
    return [*texts, other_question(solution)] if solution.to_show else texts
