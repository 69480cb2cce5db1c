"""The paper's dispatch rules with one thing changed at a time."""

from lotwise_core.solving.rules import PAPER_TERMS, DispatchRules, Rule, Scoring, StageRules, Term


def _in_order(*rules: Rule) -> DispatchRules:
    return DispatchRules(StageRules(tuple(Term(rule) for rule in rules)))


def _weighted(scale: float | None) -> DispatchRules:
    return DispatchRules(StageRules(tuple(Term(t.rule, t.weight, scale) for t in PAPER_TERMS), Scoring.WEIGHTED))


ATCS_ALONE = _in_order(Rule.ATCS)
PAPER = "MDD, MAM, MSeT, WINQ (the paper's)"
VARIANTS = {
    PAPER: DispatchRules(),
    "without MAM": _in_order(Rule.MDD, Rule.MSET, Rule.WINQ),
    "without MSeT": _in_order(Rule.MDD, Rule.MAM, Rule.WINQ),
    "without WINQ": _in_order(Rule.MDD, Rule.MAM, Rule.MSET),
    "MDD alone": _in_order(Rule.MDD),
    "MDD, MAM": _in_order(Rule.MDD, Rule.MAM),
    "MDD, MSeT": _in_order(Rule.MDD, Rule.MSET),
    "MDD, WINQ": _in_order(Rule.MDD, Rule.WINQ),
    "arctangent, default scales": _weighted(None),
    "arctangent, unscaled": _weighted(1.0),
    "EDD for MDD": _in_order(Rule.EDD, Rule.MAM, Rule.MSET, Rule.WINQ),
    "MST for MDD": _in_order(Rule.MST, Rule.MAM, Rule.MSET, Rule.WINQ),
    "ATCS alone": ATCS_ALONE,
}
