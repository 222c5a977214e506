"""From a .vsix and a file, with no server installed. Packages come from a local folder of wheels."""

import os
import platform
import re

from playwright.sync_api import expect

from gamma_lsp.cli.demo import copy_examples
from gamma_lsp.features.formatting import formatted
from gamma_lsp.syntax.script import Script
from tests.support.pages import ROOT
from tests.support.vscode import Window, running

WHEELS = ROOT / ".tools" / "wheels"
WITH_UV = f"gamma-linux-{'arm64' if platform.machine() == 'aarch64' else 'x64'}.vsix"
PATIENCE = 240_000
"""For an installation."""
DOING = re.compile(
    r"(?i)\b(type|press|choose|pick|click|click the heading|right-click the cell) (?:`(.*?)`|\*\*(.*?)\*\*)"
)


def offline(home, wheels):
    """As a company would name its index: in pip's settings alone."""
    (home / "pip.conf").write_text(f"[global]\nno-index = true\nfind-links =\n  {wheels}\nconstraint =\n")
    unset = dict.fromkeys(name for name in os.environ if name.startswith(("PIP_", "UV_")))
    return unset | {"PIP_CONFIG_FILE": str(home / "pip.conf"), "HOME": str(home), "UV_PYTHON_DOWNLOADS": "never"}


def follow(window, words, name):
    """Does what a sentence of the tutorial says."""
    match words.lower():
        case "type":
            window.keyboard.type(name, delay=25)
        case "press":
            window.keyboard.press(name)
        case "choose":
            window.choose("", name)
        case "pick":
            before = window.text.inner_text()
            window.pick(name)
            expect(window.text).not_to_have_text(before, use_inner_text=True)
        case "click":
            window.pick(name)
        case "click the heading":
            window.heading(name).click()
        case "right-click the cell":
            window.cell(name).click(button="right")


def test_the_tutorial_from_the_first_run(browser, tmp_path):
    """Its first three sections are the ten clicks from a file to a chart, with the one that sets Gamma up."""
    copy_examples(tmp_path / "demo")
    notes = tmp_path / "demo" / "data" / "notes.md"
    notes.write_text("x")
    sections = (ROOT / "docs" / "tutorial.md").read_text("utf-8").split("\n## ")[2:-1]
    with (
        running(tmp_path / "code", vsix=WITH_UV, variables=offline(tmp_path, WHEELS)) as (_, address),
        browser.new_context(viewport={"width": 1280, "height": 800}) as context,
    ):
        window = Window(context.new_page(), address, notes)
        window.explore("gapminder.csv")
        window.page.get_by_role("button", name="Set Up Gamma").first.click()
        expect(window.current).to_contain_text("1,704 rows", timeout=PATIENCE)
        for section in sections:
            if "Click in the script" in section:
                expect(window.current.locator("svg")).to_contain_text("Oceania")
                window.text.click()
            for words, code, bold in DOING.findall("\n".join(re.findall(r"(?m)^\d\. .*", section))):
                follow(window, words, code or bold)
        written = formatted(Script.parse(window.script()))
        blocks = (re.search(r"(?s)```gamma\n(.*?)```", section)[1] for section in sections[1:])
        assert written.replace("\n\n", "\n") == re.sub(r" *// →.*\n", "", "".join(blocks))
        window.run("Gamma: Publish as a Web Page")
        window.page.get_by_role("button", name="OK").click()
        expect(window.page.locator(".notifications-toasts")).to_contain_text("Wrote", timeout=PATIENCE)
    assert "Oman gained most." in notes.with_name("gapminder.html").read_text("utf-8")


def test_with_python_alone_a_failure_a_retry_an_extra_and_an_update(browser, project, tmp_path_factory):
    home = tmp_path_factory.mktemp("home")
    project.write("gamma.toml", '[sources]\ncrm = { database = "postgresql://127.0.0.1:9/crm" }')
    script, variables = project.write("main.gamma", "crm"), offline(home, home / "wheels")
    variables["PATH"] = os.pathsep.join(
        each for each in os.get_exec_path() if not {"uv", "gamma-lsp"} & set(_names(each))
    )
    with running(home / "code", variables=variables) as (_, address), browser.new_context() as context:
        window = Window(context.new_page(), address, script)
        toasts = window.page.locator(".notifications-toasts")
        toasts.get_by_role("button", name="Set Up Gamma").click()
        expect(toasts).to_contain_text("lacks a package", timeout=PATIENCE)
        (home / "wheels").symlink_to(WHEELS)
        toasts.get_by_role("button", name="Try Again").click()
        window.open_preview()
        expect(window.value).to_contain_text("needs the extra “postgres”", timeout=PATIENCE)
        window.keyboard.press("F8")
        window.run("Quick Fix...")
        expect(window.page.locator(".action-widget .monaco-list-row.focused")).to_contain_text("Install the extra")
        window.keyboard.press("Enter")
        expect(window.value).to_contain_text("you have not allowed", timeout=PATIENCE)
    [installed] = home.glob("code/data/User/globalStorage/*/server-*")
    older = installed.rename(installed.with_name("server-older"))
    variables["PATH"] += f"{os.pathsep}{home}"
    (home / "uv").symlink_to(ROOT / ".venv" / "bin" / "uv")
    with running(home / "code", vsix=None, variables=variables) as (_, address), browser.new_context() as context:
        window = Window(context.new_page(), address, script)
        window.open_preview()
        expect(window.value).to_contain_text("you have not allowed", timeout=PATIENCE)
    assert installed.exists() and not older.exists()


def _names(folder):
    return os.listdir(folder) if os.path.isdir(folder) else ()
