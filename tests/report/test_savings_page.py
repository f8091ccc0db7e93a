"""The page that opens with a savings study."""

import pytest

from cellwright.domain.faults import BadInputError
from cellwright.studies.savings import savings_request
from cellwright.v1.report_pb2 import RenderReportRequest
from cellwright.v1.result_pb2 import STATUS_UNKNOWN
from cellwright.v1.savings_pb2 import EstimateSavingsRequest
from tests.support.cases import instance_of
from tests.support.departments import departments
from tests.support.real_engine import ask, options_for
from tests.support.reports import draw, sections_of, text_of
from tests.support.small_shop import edited


@pytest.fixture
def study_of(real_engine):
    def run(data):
        fields = {"instance": data, "options": options_for("scip")}
        return ask(savings_request, real_engine, EstimateSavingsRequest, **fields)[0]

    return run


def page(data, study):
    return draw(RenderReportRequest(instance=instance_of(data), savings=study))


def test_it_opens_with_the_saving_the_payback_the_curve_and_the_assumptions(study_of):
    data = departments(1, unit_names={"money": "EUR"}, assumptions=["A move costs <b>20"])
    html = page(data, study_of(data))
    assert sections_of(html)[:2] == ["savings", "decision"]
    text = text_of(html, "savings")
    in_order = [
        "The proposal saves 90.00 EUR over 1 period, and pays back in 0.4 periods.",
        "That is 69.2% of today's 130.00 EUR. It moves 2 machines.",
        "A plan with only 1 move brings 89% of the saving.",
        "Certain saving (EUR) 90.00",
        "machines moved",
        "Assumed: A move costs <b>20.",
        "1 80.00 20.00 0.2",
        "Total 130.00 40.00 90.00",
    ]
    places = [text.index(words) for words in in_order]
    assert places == sorted(places)
    assert "Assumed" not in text_of(html, "decision")


def test_notes_on_solvers_stand_beside_the_proposal_and_not_among_the_inputs(study_of):
    study = study_of(data := departments(1))
    study.warnings.extend(["a move has no price", "a solver was slow"])
    study.proposal.warnings.append("a solver was slow")
    html = page(data, study)
    assert "move has no price" in text_of(html, "savings")
    assert "solver was slow" not in text_of(html, "savings")
    assert "solver was slow" in text_of(html, "decision")


def test_a_dearer_proposal_and_too_few_moves(study_of):
    cells = [{"id": name, "max_machines": 1} for name in ("West", "East", "North", "South")]
    data = departments(1, cells=cells)
    text = text_of(page(data, study_of(data)), "savings")
    assert text.startswith("The proposal costs 20.00 more than today's floor")
    assert "Payback never" in text and "Certain saving none" in text
    assert "0 With so few moves, no plan keeps the rules" in text


def test_today_without_a_plan_is_proven_or_unknown(study_of):
    data = edited(departments(1), {"machines[0].capacity": [60], "machines[0].units": 2})
    study = study_of(data)
    text = text_of(page(data, study), "savings")
    assert text.startswith("Today's floor cannot meet the demand") and "must work at least" in text
    study.today.status = STATUS_UNKNOWN
    assert text_of(page(data, study), "savings").startswith("No plan was found for today's floor")


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        ({"parts[0].inter_cell.cost": 2}, "it costs 230, not 130"),
        ({"initial.machines[0].location": "North"}, "the machines stand elsewhere"),
        ({"investment_budget": 1}, "its proposal breaks a rule"),
        ({f"machines[{m}].install_cost": 1 for m in range(4)}, "about another plan"),
    ],
)
def test_a_study_of_other_data_is_refused(study_of, change, complaint):
    data = departments(1)
    with pytest.raises(BadInputError, match=complaint):
        page(edited(data, change), study_of(data))
