"""The floor to scale, through the handler of DrawFloor."""

import json
import re
from xml.etree import ElementTree

import pytest
from google.protobuf.json_format import ParseDict

from cellwright.domain.faults import BadInputError
from cellwright.reporting.floor_lines import lines
from cellwright.reporting.floor_scale import Box
from cellwright.server.handlers.drawing import draw_floor
from cellwright.v1.drawing_pb2 import DrawFloorRequest
from cellwright.v1.plan_pb2 import Lot
from tests.support import small_shop
from tests.support.real_shop import PLAN, SHOP
from tests.support.reports import page
from tests.support.small_shop import edited


def draw(instance=SHOP, plan=PLAN, **fields):
    request = {"instance": instance, "plan": plan, **fields}
    return draw_floor(ParseDict(request, DrawFloorRequest()), None)


def svg_of(drawing):
    return ElementTree.fromstring(re.search("<svg.*</svg>", drawing.html, re.DOTALL)[0])


def box(svg, attribute, name):
    rect = svg.find(f".//*[@{attribute}='{name}']/rect")
    return [float(rect.get(key)) for key in ("x", "y", "width", "height")]


def widths(svg, layer="flows all"):
    lines = svg.findall(f"g[@class='{layer}']/g")
    return {g.find("title").text: float(g.find("path").get("stroke-width")) for g in lines}


def test_bays_are_to_scale_with_the_vendor_beside_them():
    svg = svg_of(draw())
    west, east, vendor = (box(svg, "data-location", name) for name in ("West", "East", "Vendor"))
    metre = west[2] / 6
    measured = [west[3], east[0] - west[0], east[1] - west[1], east[2], east[3]]
    assert measured == pytest.approx([n * metre for n in (3, 8, 2, 4, 3)], abs=0.2)
    assert east[0] + east[2] < vendor[0] < vendor[0] + vendor[2] <= 880


def test_a_line_is_as_wide_as_its_volume():
    expected = {
        "A to Vendor: 30 pieces": 12,
        "Lathe to Furnace: 20 pieces": 8,
        "B to A: 10 pieces": 4,
    }
    assert widths(svg_of(draw())) == expected
    halved = draw(full_width_pieces=60)
    assert widths(svg_of(halved)) == {title: width / 2 for title, width in expected.items()}
    assert (draw().full_width_pieces, halved.full_width_pieces) == (30, 60)


def test_a_number_keeps_off_a_crossing():
    # The first line starts at x = 40, and the second crosses it 46 further on.
    corners = {"A": (0, 180), "B": (400, 180), "C": (80, 0), "D": (80, 400)}
    boxes = {(cell, ""): Box(x, y, 40, 40) for cell, (x, y) in corners.items()}
    lots = [Lot(quantity=1, steps=[{"cell": cell} for cell in cells]) for cells in ("AB", "CD")]
    assert lines(lots[:1], boxes, {}, 1)[0].label[0] == pytest.approx(86, abs=1)
    assert lines(lots, boxes, {}, 1)[0].label[0] == pytest.approx(68, abs=1)


def test_machines_stand_in_the_order_of_work_whatever_their_order_in_the_data():
    html = draw(SHOP | {"machines": SHOP["machines"][::-1]}).html
    assert re.findall(r'data-machine="(\w+)"', html)[:2] == ["Lathe", "Furnace"]
    assert "100% forward" in html


def test_a_family_has_its_own_lines():
    shop = SHOP | {"parts": [*SHOP["parts"], SHOP["parts"][0] | {"id": "Q"}]}
    plan = edited(PLAN, {"periods[0].lots[1].part": "Q"})
    drawing = draw(shop, plan)
    assert [(f.name, list(f.parts)) for f in drawing.families] == [("A", ["P"]), ("B", ["Q"])]
    lines = {"B to A: 10 pieces": 4, "A to Vendor: 10 pieces": 4}
    assert widths(svg_of(drawing), "flows family of-1") == lines
    swapped = draw(shop, plan, families=[{"parts": ["Q"]}, {"parts": ["P"]}])
    assert widths(svg_of(swapped), "flows family of-0") == lines


@pytest.mark.parametrize(("shop", "plan"), [(SHOP, PLAN), (small_shop.SHOP, small_shop.PLAN)])
def test_the_report_holds_the_very_same_drawing(shop, plan):
    drawing, report = draw(shop, plan), page(shop, {"plan": plan})
    assert drawing.html in report and drawing.css in report
    assert "style=" not in drawing.html
    assert ('class="plan"' in drawing.html) == ("floor" in shop)


def test_the_drawing_of_a_plan_that_breaks_a_rule_says_so():
    assert "cannot be used" not in draw().html
    html = draw(edited(SHOP, {"investment_budget": 1})).html
    assert re.search("This plan cannot be used: .*budget", html)


def test_names_stay_text():
    name = '"><script>é</script>'
    text = re.sub('"(Lathe|A|P|West|m)"', lambda _: json.dumps(name), json.dumps([SHOP, PLAN]))
    drawing = draw(*json.loads(text))
    assert "<script" not in drawing.html
    assert f"{name}, 1 unit" in [title.text for title in svg_of(drawing).iter("title")]


@pytest.mark.parametrize("side", [1e-3, 0.3, 1e6])
def test_a_bay_of_any_size_can_be_drawn(side):
    drawing = draw(edited(SHOP, {"floor[1].width": side, "floor[1].depth": side}))
    assert not re.search(r'\b(nan|inf)\b|(width|height)="-', drawing.html)
    assert "Lathe" in re.sub("<title>.*?</title>|<.*?>", "", drawing.html)


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ({"period": "U"}, "period"),
        ({"full_width_pieces": "NaN"}, "full_width_pieces"),
        ({"families": [{"parts": ["X"]}]}, "families[0].parts"),
    ],
)
def test_bad_input_is_named(fields, field):
    with pytest.raises(BadInputError) as caught:
        draw(**fields)
    assert [fault.field for fault in caught.value.faults] == [field]
