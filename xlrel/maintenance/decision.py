"""The RCM II decision logic (Moubray, Reliability-centred Maintenance, 2nd edition)."""

from dataclasses import dataclass

from xlrel.errors import XlrelError
from xlrel.maintenance.renewal import ON_CONDITION, RESTORATION, RUN_TO_FAILURE

DISCARD = "discard"
FAILURE_FINDING = "failure finding"


@dataclass(frozen=True)
class Answers:
    """The worksheet's answers, with None for a blank. A task's is yes if it is feasible and worth doing."""

    evident: bool | None
    safety: bool | None = None
    environment: bool | None = None
    operational: bool | None = None
    on_condition: bool | None = None
    restoration: bool | None = None
    discard: bool | None = None
    failure_finding: bool | None = None


def consequence_class(answers: Answers) -> str:
    """The first question that settles it wins, so only the questions on the way there need an answer."""
    questions = (
        ("h (evident)", None if answers.evident is None else not answers.evident, "hidden"),
        ("s (safety)", answers.safety, "safety"),
        ("e (environment)", answers.environment, "environmental"),
        ("o (operational)", answers.operational, "operational"),
    )
    for question, answer, consequence in questions:
        if answer is None:
            raise XlrelError(f"{question} is blank, and the consequence depends on it. Answer Y or N.")
        if answer:
            return consequence
    return "non-operational"


def proposed_task(answers: Answers) -> str:
    """The first proactive task that is worth doing, or else the default for the consequence."""
    consequence = consequence_class(answers)
    proactive = ((answers.on_condition, ON_CONDITION), (answers.restoration, RESTORATION), (answers.discard, DISCARD))
    if task := next((task for worth_doing, task in proactive if worth_doing), None):
        return task
    if consequence != "hidden":
        return "combination or redesign" if consequence in ("safety", "environmental") else RUN_TO_FAILURE
    if answers.failure_finding is not False:
        return FAILURE_FINDING
    # Only a clear no to both lets a hidden failure go unattended.
    return RUN_TO_FAILURE if answers.safety is False and answers.environment is False else "redesign"


def finding_interval(mtbf: float, availability: float) -> float:
    """2 (1 - A) MTBF, the time between checks of a protective device. It errs short: by 1.3% at A = 0.98."""
    return 2 * (1 - availability) * mtbf
