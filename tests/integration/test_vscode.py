import os
import re
import signal

import pytest
from playwright.sync_api import expect

from tests.support.project import MEDALS, RIO
from tests.support.services import serving
from tests.support.vscode import Window, install_server, running, servers_under


@pytest.fixture(scope="module")
def code(tmp_path_factory):
    with running(tmp_path_factory.mktemp("code")) as started:
        yield started


@pytest.fixture(scope="module")
def opened(browser, code, shared):
    install_server(shared.folder)
    with browser.new_context(viewport={"width": 1500, "height": 800}) as context:
        window = Window(context.new_page(), code[1], shared.write("main.gamma", "1"))
        window.open_preview()
        window.expect_current("1")
        yield window


@pytest.fixture
def window(opened, request):
    yield opened
    if folder := os.environ.get("GAMMA_SCREENSHOTS"):
        opened.page.screenshot(path=f"{folder}/{request.node.name}.png")


def test_the_rio_query_by_keyboard_and_completion_alone(window):
    window.keyboard.press("Control+A")
    window.choose("med", "medals")
    window.choose("\n  .", "filter data")
    window.choose(".'Games i", "Games is")
    window.choose(".'Rio (2", "Rio (2016)")
    window.choose(".", "then")
    window.choose("\n.gro", "group data")
    window.choose(".by Ath", "by Athlete")
    window.choose(".sumG", "sum Gold")
    window.choose(".", "then")
    window.choose("\n.sort", "sort data")
    window.choose(".'by Gold d", "by Gold descending")
    window.choose(".", "then")
    window.choose("\n.pag", "paging")
    window.choose(".", "take")
    window.keyboard.type("2")
    window.expect_current("2 rows × 2 columns")
    expect(window.value.locator("td:visible")).to_have_text(["Ana Ruiz", "2", "Cy Kone", "1"])
    expect(window.text).to_contain_text(re.compile(r"'Rio\s\(2016\)'\.\s*then\s*5\srows\s×\s6\scolumns"))


def test_the_list_opens_however_late_the_server_answers(window, code):
    """VS Code drops a reply if the cursor has moved on to another word that is a number, so a name is one word."""
    window.replace_all("medals.'filter data'.'Games is'")
    [server] = servers_under(code[0])
    os.kill(server, signal.SIGSTOP)
    try:
        window.keyboard.type(".'Rio (2")
        expect(window.text).to_contain_text("(2")
    finally:
        os.kill(server, signal.SIGCONT)
    window.choose("", "Rio (2016)")
    window.expect_current("5 rows × 6 columns")


def test_a_first_word_and_enter_gives_the_operation(window):
    window.replace_all("medals")
    window.keyboard.type(".filter")
    expect(window.page.locator(".suggest-widget.visible .monaco-list-row")).to_have_count(2)
    window.choose("", "filter data", key="Enter")
    window.choose(".'Team is one", "Team is one of")
    window.choose("Sw", "Sweden")
    window.expect_current("2 rows × 6 columns")


def test_a_click_on_a_step_moves_the_cursor_and_arrows_do_too(window):
    window.replace_all(RIO)
    window.expect_current("series of 2 values")
    window.panel.get_by_role("tab", name="filter data").click()
    window.expect_current("5 rows × 6 columns")
    expect(window.position).to_contain_text("Ln 2,")
    expect(window.value.locator("td.missing").first).to_have_text("missing")
    expect(window.value.locator("td.number").first).to_have_css("text-align", "right")
    window.panel.get_by_role("tab", name="filter data").press("ArrowRight")
    window.expect_current("4 rows × 2 columns")


def test_profiles_on_request(window):
    window.replace_all("medals")
    window.expect_current("7 rows")
    window.panel.get_by_role("button", name="Profile columns").click()
    expect(window.value.locator(".profile").nth(4)).to_have_text("missing1distinct2min0max1sum4")
    window.panel.get_by_role("button", name="Profile columns").click()


def test_a_half_typed_line_keeps_the_last_preview_dimmed(window):
    window.replace_all("medals.take(3)")
    window.expect_current("3 rows")
    window.keyboard.type(".nope")
    expect(window.panel.locator("#status")).to_contain_text("Not current")
    expect(window.value).to_contain_text("3 rows")
    expect(window.value).to_have_css("opacity", "0.4")


def test_a_chart_with_its_tooltip(window):
    window.replace_all(f'chart.bar({RIO}).setTitle("Golds")')
    expect(window.value.locator("svg")).to_contain_text("Golds")
    window.value.locator(".mark-rect path[fill^='#']").first.hover()
    expect(window.panel.locator(".tip")).to_have_text("AthleteAna RuizGold2")


def test_an_image_and_a_delayed_preview(window, shared):
    shared.picture("red.png")
    window.replace_all("files.red.rotate(90)")
    expect(window.value.locator("img")).to_have_js_property("naturalHeight", 64)
    window.replace_all("[1, 2].map(fun x -> x * 10)")
    window.keyboard.press("ArrowLeft")
    expect(window.value.locator("code")).to_have_text("x * 10")
    expect(window.value.locator("td:visible")).to_have_text(["1", "10", "2", "20"])


def test_rows_and_columns_come_on_scrolling(window, shared):
    shared.write("wide.csv", "\n".join(",".join(f"r{row}c{column}" for column in range(1000)) for row in range(201)))
    window.replace_all("files.wide")
    window.expect_current("200 rows × 1,000 columns")
    assert window.value.locator("th").count() < 100
    window.cell("r1c0").click()
    window.keyboard.press("Control+End")
    expect(window.cell("r200c999")).to_be_in_viewport()
    window.panel.get_by_label("Find in all rows").fill("R120c500")
    window.keyboard.press("Enter")
    expect(window.cell("r120c500")).to_be_in_viewport()
    window.panel.get_by_label("Go to column").focus()
    window.panel.get_by_label("Go to column").select_option("r0c40")
    expect(window.cell("r1c40")).to_be_in_viewport()


def test_a_changed_file_refreshes_the_panel_and_its_cells_stay_text(window, shared):
    shared.write("changing.csv", MEDALS)
    window.replace_all("files.changing")
    window.expect_current("7 rows")
    shared.write("changing.csv", "<i>name</i>,n\n<img src=x onerror=alert(1)>,1\n")
    window.expect_current("<img src=x onerror=alert(1)>")
    expect(window.value.locator("img, i")).to_have_count(0)


def test_export_writes_the_whole_value(window, shared):
    window.replace_all("list.range(1, 500)")
    window.expect_current("500 items")
    window.run("Gamma: Export This Preview")
    expect(window.page.locator(".quick-input-widget input")).to_have_value(re.compile("main-export.csv"))
    window.page.get_by_role("button", name="OK").click()
    expect(window.page.locator(".notifications-toasts")).to_contain_text("Wrote")
    assert len((shared.folder / "main-export.csv").read_text().splitlines()) == 501
    window.run("Notifications: Clear All Notifications")


def test_the_preview_returns_after_the_server_dies(window, code):
    window.replace_all("medals.count * 6")
    window.expect_current("42")
    [server] = servers_under(code[0])
    os.kill(server, signal.SIGKILL)
    window.keyboard.type("0")
    window.expect_current("420")
    assert servers_under(code[0]) not in ([], [server])


def test_a_map_and_a_guess(window, shared):
    shared.write("lands.csv", "Land,n\nChad,1\nPeru,2\nJapan,3\n")
    window.replace_all("files.lands.'draw chart'.map.'regions Land'.'colour by n'")
    expect(window.current.locator(".mark-shape").last.locator("path")).to_have_count(3)
    window.replace_all("youguess.columns([3, 5])")
    expect(window.current.get_by_role("slider")).to_have_count(2)
    for slider in window.current.get_by_role("slider").all():
        slider.press("ArrowUp")
    window.current.get_by_role("button", name="Show me how I did").click()
    expect(window.current.locator("[class*=truth_] path").first).to_be_visible()


def test_tab_leaves_a_call_and_the_list_stays_open_through_a_value(window, shared):
    shared.write("ages.csv", 'Age,n\n18 - 29,1\n18 - 35,2\n"Congo, Dem. Rep.",3\nCote d\'Ivoire,4\n')
    for typed, label in (("18 - 2", "18 - 29"), ("Congo, D", "Congo, Dem. Rep."), ("'Cote d'I", "Cote d'Ivoire")):
        window.replace_all("files.ages.'filter data'.'Age is'")
        window.choose(f".{typed}", label)
        window.expect_current("1 row × 2 columns")
    window.replace_all("let top = [1, 2]\nchart")
    window.choose(".ba", "bar")
    window.choose("top", "top")
    window.choose(".se", "set")
    window.keyboard.type("Mine")
    expect(window.current.locator("svg")).to_contain_text("Mine")


def test_a_filter_by_values_a_new_column_and_the_rows_behind_a_bar(window):
    window.replace_all("medals")
    window.heading("Team").click()
    window.pick("Filter by values…")
    window.panel.get_by_label("Sweden2").check()
    window.panel.get_by_label("missing1").check()
    window.panel.get_by_role("button", name="Keep 2").click()
    window.expect_current("3 rows × 6 columns")
    window.panel.get_by_role("button", name="Add a step").click()
    window.pick("Add a column by a formula…")
    expect(window.current.locator("th.marked")).to_be_in_viewport()
    expect(window.position).to_contain_text("(10 selected)")
    window.keyboard.type("Mine")
    expect(window.heading("Mine")).to_be_in_viewport()
    window.panel.get_by_role("button", name="Remove filter data").click()
    window.expect_current("7 rows × 6 columns")
    window.text.click()
    window.keyboard.press("Control+Z")
    expect(window.text).to_contain_text("Sweden")
    window.replace_all(f"chart.bar({RIO})")
    window.current.locator(".mark-rect path[fill^='#']").first.click()
    window.pick("Show the rows behind this")
    expect(window.current.locator("td:nth-of-type(3):visible")).to_have_text(["Ana Ruiz"] * 2)


def test_blanks_are_filled_in_by_tab_and_enter_and_undo_follows_a_click(window):
    window.replace_all("medals")
    window.expect_current("7 rows × 6 columns")
    window.panel.get_by_role("button", name="Add a step").click()
    window.pick("Add a column by a formula…")
    for selected, typed, key in ((10, "Mine", "Tab"), (9, "4321", "Enter")):
        expect(window.position).to_contain_text(f"({selected} selected)")
        window.keyboard.type(typed)
        window.keyboard.press(key)
    expect(window.position).to_have_text("Ln 2, Col 38")
    window.cell("4321").click(button="right")
    window.pick("Leave out 4321")
    window.expect_current("0 rows")
    window.keyboard.press("Control+Z")
    window.expect_current("7 rows × 7 columns")
    window.panel.get_by_role("tab", name="addColumn").click(button="right")
    window.pick("Give the steps up to here a name")
    window.page.locator(".rename-input").fill("mine")
    window.keyboard.press("Enter")
    expect(window.text).to_contain_text(re.compile(r"let\smine"))


def test_a_warning_stands_above_the_table_and_a_wide_submenu_waits_for_a_click(window, shared):
    long = "Capacity of the wind farm as it was reported in May"
    shared.write("two.csv", f"Place,{long},{long}\n,Built,Planned\nAsh,1,2\nElm,5,7\n")
    window.replace_all("files.two")
    expect(window.panel.locator("#warning")).to_contain_text("Line 1: The header seems to have two rows")
    window.panel.get_by_role("button", name="Fix…").click()
    expect(window.page.locator(".action-widget .focused")).to_contain_text("join 2 rows as the header")
    window.keyboard.press("Enter")
    expect(window.panel.locator("#warning")).to_be_hidden()
    window.heading(f"{long} Built").click()
    window.panel.get_by_role("menuitem", name="Sum by").hover()
    expect(window.panel.get_by_role("menu")).to_have_count(1)
    window.pick("Average by")
    window.pick("Place")
    expect(window.text).to_contain_text("'average")
    window.replace_all("1\n/")
    window.expect_current("does not fit")
    window.keyboard.type("/ A note")
    expect(window.value).to_be_empty()


def test_going_to_a_column_shows_all_of_it(window, shared):
    names = [f"Column number {place}" for place in range(6)]
    shared.write("six.csv", ",".join(names) + "\n1,2,3,4,5,6\n")
    window.replace_all("files.six")
    window.expect_current("1 row × 6 columns")
    chooser = window.current.get_by_label("Go to column")
    for name in (*names, names[0]):
        chooser.focus()
        chooser.select_option(name)
        expect(window.heading(name)).to_be_in_viewport(ratio=1)


def test_a_copy_is_whole_and_pastes_as_a_spreadsheet_expects(window, shared):
    rows = [[f"c{column}" for column in range(65)], *([str(row), "", *["x y"] * 63] for row in range(1058))]
    shared.write("survey.csv", "\n".join(map(",".join, rows)))
    window.replace_all("files.survey")
    window.cell("x y").click()
    window.keyboard.press("Control+A")
    window.keyboard.press("Control+C")
    expect(window.panel.locator("#said")).to_have_text("Copied 1,058 rows × 65 columns.")
    assert [line.split("\t") for line in window.page.evaluate("navigator.clipboard.readText()").splitlines()] == rows
    window.cell("0").click()
    for key in ("Shift+ArrowDown", "Shift+ArrowRight", "Shift+ArrowRight", "Control+C"):
        window.keyboard.press(key)
    expect(window.panel.locator("#said")).to_have_text("Copied 2 rows × 3 columns.")
    window.text.click()
    window.keyboard.press("Control+A")
    window.keyboard.press("Control+V")
    expect(window.position).to_contain_text("Ln 3,")
    assert window.script() == "0\t\tx y\n1\t\tx y\n"


def test_allowing_a_host_refreshing_and_showing_sql(window):
    with serving() as service:
        service.replies["/t.csv"] = b"a,b\n1,2\n"
        window.replace_all(f'table.load("{service.address}/t.csv")')
        expect(window.panel.locator("body")).to_contain_text("you have not allowed")
        window.keyboard.press("F8")
        window.run("Quick Fix...")
        expect(window.page.locator(".action-widget .monaco-list-row.focused")).to_contain_text("Allow this project")
        window.keyboard.press("Enter")
        window.expect_current("1 row × 2")
        service.replies["/t.csv"] += b"3,4\n"
        window.run("Gamma: Refresh Remote Data")
        window.expect_current("2 rows × 2")
        window.run("Gamma: Show SQL")
        expect(window.page.locator(".monaco-editor[data-uri^='untitled'] .view-lines")).to_contain_text("SELECT")


def test_renaming_a_file_offers_to_mend_the_script_and_the_preview_survives_a_reload(browser, code, project):
    install_server(project.folder)
    with browser.new_context() as context:
        window = Window(context.new_page(), code[1], project.write("main.gamma", "files.medals"))
        window.open_preview()
        window.expect_current("7 rows")
        window.page.get_by_role("treeitem", name="medals.csv").click(button="right")
        window.press_menu("Rename...")
        window.keyboard.type("won\n")
        window.page.get_by_role("button", name="OK").click()
        expect(window.text).to_contain_text("files.won")
        expect(window.page.locator(".tab.dirty")).to_have_count(0)
        assert "won.csv" in (project.folder / "gamma.toml").read_text()
        window.text.click()
        # With a file to open in its address, VS Code would restore nothing.
        window.page.evaluate("history.replaceState(null, '', location.href.split('&payload')[0])")
        with window.page.expect_navigation():
            window.run("Developer: Reload Window")
        window.expect_current("7 rows")


def test_a_wrong_path_leads_to_its_setting(browser, code, project):
    project.write(".vscode/settings.json", '{"gamma.serverPath": "nowhere"}')
    with browser.new_context() as context:
        window = Window(context.new_page(), code[1], project.write("main.gamma", "1"))
        window.page.get_by_role("button", name="Open Settings").click()
        expect(window.page.locator(".settings-editor .setting-item-label")).to_have_text(["Server Path"])


def test_nothing_starts_in_an_untrusted_workspace(browser, project, tmp_path_factory):
    install_server(project.folder)
    with (
        running(tmp_path_factory.mktemp("code"), trusted=False) as (process, address),
        browser.new_context() as context,
    ):
        window = Window(context.new_page(), address, project.write("main.gamma", "1"))
        window.open_preview()
        expect(window.panel.locator("#status")).to_contain_text("Trust this workspace")
        assert servers_under(process) == []


def test_a_new_script_the_walkthrough_and_the_examples(browser, code, project):
    install_server(project.folder)
    with browser.new_context(viewport={"width": 1280, "height": 800}) as context:
        window = Window(context.new_page(), code[1], project.write("main.gamma", "1"))
        page, choices = window.page, window.page.locator(".quick-input-list .monaco-list-row")
        window.open_preview()
        window.expect_current("1")
        window.run("Create: New File...")
        choices.filter(has_text="Gamma Script").click()
        window.expect_current("folder")
        window.run("Welcome: Open Walkthrough...")
        choices.filter(has_text="Explore data with Gamma").click()
        examples = page.get_by_role("button", name="Open the Examples").first
        expect(examples).to_be_visible()
        if folder := os.environ.get("GAMMA_SCREENSHOTS"):
            page.screenshot(path=f"{folder}/walkthrough.png")
        examples.click()
        expect(page.locator(".quick-input-widget input")).to_have_value(re.compile(re.escape(project.folder.name)))
        page.on("dialog", lambda dialog: dialog.accept())
        page.get_by_role("button", name="OK").click()
        expect(page.get_by_role("treeitem", name="story.gamma")).to_be_visible(timeout=60_000)
