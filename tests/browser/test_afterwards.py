"""When the day is over."""

import re
import zipfile

from dispatcher import EAST, WEST, small_day
from playwright.sync_api import expect


def test_closed_days_are_compared_with_their_plans_and_added_up(planned):
    user = planned
    user.report(user.row("e3"), "Cancelled", {"Time now": "07:10"})
    user.accept()
    user.close_the_day()
    # A kilometre costs 1, and a shop is 1.112 km from the next. The way to e3 and back is saved.
    expect(user.cells("Drops")).to_have_text(["Drops", "6", "5", "-1"])
    expect(user.cells("Money spent")).to_have_text(["Money spent", "13.34", "11.12", "−2.22"])
    expect(user.page.get_by_role("main")).to_contain_text("East 3: cancelled")
    user.press("Reopen the day")
    user.has_route("E", ["e2"])
    user.close_the_day()

    user.press("Start another day from this one…")
    user.press("With the same orders")
    expect(user.page.get_by_role("banner")).to_contain_text("3 Mar 2026")
    user.has_route("E", EAST)
    user.close_the_day()
    user.press("Totals over several days", "link")
    expect(user.cells("Total").nth(2)).to_have_text("11")
    expect(user.cells("Total").nth(6)).to_have_text("24.46")
    expect(user.cells("Total").nth(8)).to_have_text("2.22")
    user.page.get_by_label("To", exact=True).fill("2026-03-02")
    expect(user.cells("Total").nth(2)).to_have_text("5")
    texts = zipfile.ZipFile(user.download(lambda: user.press("Save as a workbook"))).read("xl/sharedStrings.xml")
    assert b"money per drop" in texts and b"East 2" in texts and b"2026-03-03" not in texts


def test_a_certificate_is_made_from_a_loggers_file(planned, tmp_path):
    user = planned
    log = tmp_path / "logger.csv"
    log.write_text("time,celsius\n" + "".join(f"07:{at:02},{9 if 10 < at < 20 else 3}\n" for at in range(60)))
    user.close_the_day()
    user.press("Certificate for East 2")
    user.dialog.get_by_label("logger's file").set_input_files(log)
    certificate = user.new_tab(lambda: user.press("Open the certificate"))
    expect(certificate.get_by_role("heading", level=1)).to_contain_text("East 2")
    expect(certificate.get_by_role("row").filter(has_text="milk").first).to_contain_text(re.compile(r"\b9\b"))
    expect(certificate.locator("main")).not_to_contain_text("Simulated")


def test_new_orders_keep_an_earlier_days_rounds_and_positions(planned, tmp_path):
    user = planned
    user.row("e3").click()
    user.press("Edit order")
    user.submit("Save", {"Address": "3 East Road"})
    user.report(user.lane("W"), "Breakdown", {"Time now": "07:40"})
    user.accept()
    user.press("freshroute", "link")
    user.press("More for Small day")
    user.press("Start another day from this one…", "menuitem")
    user.press("With new orders…")
    expect(user.page.get_by_label("Keep the rounds of")).to_have_value("1")

    def tomorrow(day):
        # Without the rounds, the cheaper E would serve them all.
        day.update(name="Tomorrow", usual_vehicle_cost=20)
        day["vehicles"][0]["fixed_cost"] = 10
        del day["customers"][3]
        day["customers"][-1].update(lat=None, lon=None, address="3 East Road")

    user.upload(lambda: user.press(re.compile("Drop your files")), small_day(tmp_path, tomorrow))
    user.press("Open the day")
    expect(user.page.locator(".invitation")).to_contain_text('where they were on an earlier day: "e3"')
    user.press("Plan the day")
    expect(user.toast).to_contain_text("Planned. Every stop has a truck.")
    assert sorted(row.get_attribute("data-stop") for row in user.page.locator('[aria-label="W"] .row').all()) == WEST


def test_a_day_is_deleted(planned):
    user = planned
    user.press("freshroute", "link")
    user.press("More for Small day")
    user.press("Delete…", "menuitem")
    user.submit("Delete")
    expect(user.page.get_by_role("main")).to_contain_text("None yet")
