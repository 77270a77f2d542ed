import re

import openpyxl
import pytest


def test_totals_equal_the_summary(design, hand_over):
    book = openpyxl.load_workbook(hand_over(design) / "bill_of_materials.xlsx", data_only=True)
    cost = design.summary()["cost"]
    summary = {row[0]: row[1] for row in book["Summary"].values}
    assert summary["Total"] == cost["total"]
    titles = {"trench": "Trench", "cable": "Cable", "equipment": "Equipment", "shelter": "Shelters"}
    if lease := design.summary().get("lease"):
        titles["lease"] = "Leases"
        cost |= {"trench": round(cost["trench"] - lease["cost"], 2), "lease": lease["cost"]}
    for part, title in titles.items():
        header, *_, total = book[title].values
        assert total[header.index("Shelter cost" if part == "shelter" else "Cost")] == summary[title] == cost[part]
    km = sum(list(book[title].values)[-1][2] for title in {"Trench", "Leases"} & {*titles.values()})
    assert km == pytest.approx(design.summary()["trench_km"], abs=1e-3)
    assert not any("Difference" in (row[0] or "") for row in book["Equipment"].values)
    assert [row[1] for row in book["Communities"].values][1:-2] == list(design.communities["name"])


def test_formulas_give_their_stored_values(design, hand_over):
    path = hand_over(design) / "bill_of_materials.xlsx"
    values = openpyxl.load_workbook(path, data_only=True)
    checked = 0
    for sheet in openpyxl.load_workbook(path):
        for cell in (cell for row in sheet for cell in row if cell.data_type == "f"):
            stored = values[sheet.title][cell.coordinate].value
            if added := re.fullmatch(r"=SUM\((\w+):?(\w*)\)", cell.value):
                cells = values[sheet.title][added[1] : added[2] or added[1]]
                assert stored == pytest.approx(sum(cell.value or 0 for (cell,) in cells), abs=1e-4)
            elif linked := re.fullmatch(r"=(\w+)!(\w+)", cell.value.replace("$", "")):
                assert stored == values[linked[1]][linked[2]].value
            checked += bool(added or linked)
    assert checked > 15


def test_equipment_that_the_prices_do_not_explain_is_shown(forked_design, hand_over):
    cost = forked_design.summary()["cost"]
    folder = hand_over(forked_design.with_summary({"cost": cost | {"equipment": cost["equipment"] + 500}}))
    *_, difference, _ = openpyxl.load_workbook(folder / "bill_of_materials.xlsx")["Equipment"].values
    assert (difference[0], difference[-1]) == ("Difference from the design", 500)
