import json

import pytest

from lotwise_core.errors import InputError
from lotwise_core.formats.json_text import parse_json
from lotwise_core.formats.rules_file import read_rules, write_rules
from lotwise_core.solving.rules import DispatchRules, Rule, Scoring, StageRules, Term


def test_rules_come_back_as_they_were_written():
    own = StageRules((Term(Rule.ATCS, 100, 0.1), Term(Rule.MSET, 0)), Scoring.WEIGHTED, 2.5, 0.125)
    rules = DispatchRules(stages={"조립": own})
    assert read_rules(parse_json(json.dumps(write_rules(rules) | {"about": "any"}).encode())) == rules


def test_a_file_may_give_only_what_differs_from_the_paper():
    rules = read_rules({"format_version": 1, "stages": {"cut": {"terms": [{"rule": "EDD"}]}}})
    assert (rules.of("cut").terms, rules.of("pack")) == ((Term(Rule.EDD),), StageRules())


@pytest.mark.parametrize(
    ("document", "message"),
    [
        ([], "must be a rules file"),
        ({"stages": {}}, "must be a rules file"),
        ({"format_version": 2}, "format_version is 2, and this release reads version 1"),
        ({"format_version": 1, "default": {"scorring": "weighted"}}, "did you mean scoring"),
        ({"format_version": 1, "default": {"terms": [{"rule": "SPT"}]}}, "rule .*ATCS"),
        ({"format_version": 1, "stages": {"cut": {"terms": [{"rule": "MDD", "weight": -1}]}}}, "cut.*not be negative"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(document, message):
    with pytest.raises(InputError, match=message):
        read_rules(document)
