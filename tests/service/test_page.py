"""The web page, in headless Chromium."""

import contextlib
import ctypes
import functools
import hashlib
import itertools
import json
import os
import random
import shutil
import subprocess
import tarfile
import threading
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
import sympy
from selenium import webdriver
from selenium.common.exceptions import NoSuchElementException, StaleElementReferenceException
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.keys import Keys

from harness import BUILD, ROOT, free_port, until
from sequences import fibonacci
from streams import register, with_errors

AXE = "4.10.3"


def open_browser(profile):
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    for flag in ["headless", "disable-gpu", "disable-quic", "no-first-run", "disable-sync", "disable-dev-shm-usage",
                 "disable-background-networking", "disable-component-update", "window-size=1280,900",
                 f"user-data-dir={profile}"] + ["no-sandbox"] * (os.geteuid() == 0):
        options.add_argument("--" + flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    return webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options)


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    if not shutil.which("chromedriver"):
        pytest.skip("Chromium's driver is not installed")
    with open_browser(tmp_path_factory.mktemp("profile")) as opened:
        yield opened


class Page:
    def __init__(self, browser):
        self.browser = browser

    def open(self, daemon, view=""):
        self.browser.get("about:blank")
        self.browser.get(f"{daemon.url}/#{view}")

    def find(self, selector):
        return self.browser.find_element("css selector", selector)

    def script(self, code, *arguments):
        return self.browser.execute_script(code, *arguments)

    def press(self, label):
        """Waits for the button, and tries again if the answer is redrawn before it is pressed."""
        def pressed():
            with contextlib.suppress(NoSuchElementException, StaleElementReferenceException):
                self.browser.find_element("xpath", f'//button[text()="{label}"]').click()
                return True
        until(pressed)

    def type(self, selector, text):
        self.find(selector).clear()
        self.find(selector).send_keys(text)

    def shows(self, selector, *parts):
        def text():
            return self.script("return document.querySelector(arguments[0])?.textContent ?? ''", selector)
        try:
            until(lambda: all(part in text() for part in parts))
        except AssertionError:
            pytest.fail(f"{parts} not in {text()!r}")

    def emulate(self, command, **parameters):
        self.browser.execute_cdp_cmd(command, parameters)


@pytest.fixture
def page(browser, daemon):
    """Fails on any script error or breach of the content security policy."""
    opened = Page(browser)
    opened.open(daemon)
    yield opened
    assert [entry for entry in browser.get_log("browser") if entry["source"] != "network"] == []


def test_the_policy_is_strict(http):
    policy = http.get("/?any=query").headers["Content-Security-Policy"]
    assert "default-src 'none'" in policy and "unsafe" not in policy and "http" not in policy


def test_the_answer_follows_the_typing(page):
    page.type("#terms", "0 1 1 2 3 5 8 13 21 34")
    page.shows("#answer", "Fits with 6 terms to spare; 10 more would make it stable", "x2−x−1",
               "an=an−1+an−2", "x1−x−x2", "Irreducible", "55,", "Closed form")
    assert page.script("""const [base, power] = document.querySelector("#answer msup").children;
        return power.getBoundingClientRect().bottom < base.getBoundingClientRect().bottom""")
    assert page.find("#answer svg .half")
    page.type("#field", "GF(11)")
    page.shows("#answer", "x2+10x+10", "(x+3)(x+7)", "Period10")


@pytest.mark.parametrize("example, parts", [
    ("Fibonacci", ["Stable", "x2−x−1"]), ("The paper's", ["x3+x2+x", "first term is a preperiod"]),
    ("An LFSR", ["Degree 16", "65535", "primitive"]), ("The primes", ["No recurrence found", "degree 20"]),
    ("Catalan", ["(n+2)a(n+1)=2(2n+1)a(n)", "16 terms of 20 confirm it", "6564120420,"]),
    ("A random generator", ["a(n+1)=1664525a(n)+1013904223", "4294967296"]),
    ("Syndromes", ["2 places found", "Place", "Value"]),
])
def test_examples(page, example, parts):
    page.press(example)
    page.shows("#answer", *parts)


@pytest.mark.parametrize("terms, parts", [
    ("1 4 9 16 25 36 49", ["Formula", "a(n)=(n+1)2"]), ("1 2 3 4 5", ["Tentative", "thin evidence", "n+1"]),
    ("1 2 5 14 42 132", ["Formula", "2n+2"]), ("[[1],[1,1],[1,2,1],[1,3,3,1],[1,4,6,4,1]]", ["Triangle", "T(n−1,"]),
    ("1 1 2 3 5 7 11 15 22 30 42 56", ["product", "∏", "where"]), ("1 2 4 ? 16 32 64", ["Unknown terms", "a(3) is 8"])])
def test_few_terms(page, terms, parts):
    page.type("#terms", terms)
    page.shows("#answer", *parts)


@pytest.mark.parametrize("rate", [0, 0.05])
def test_a_register_is_drawn_and_its_loops_run(page, daemon, tmp_path, rate):
    draw = random.Random(1)
    bits = register([23, 18], 3000, draw)
    (tmp_path / "bits").write_text("".join(map(str, with_errors(bits, rate, draw))))
    page.emulate("Browser.grantPermissions", origin=daemon.url,
                 permissions=["clipboardReadWrite", "clipboardSanitizedWrite"])
    page.type("#field", "GF(2)")
    page.find("#file").send_keys(str(tmp_path / "bits"))
    page.shows("#answer", "PRBS23", "an error rate of" if rate else "Period")
    assert len(page.browser.find_elements("css selector", ".register rect")) == 23

    def copied(language, part):
        page.press("Copy " + language)
        return until(lambda: part in (text := page.script("return navigator.clipboard.readText()")) and text)

    names = {}
    exec(copied("Python", "def bits"), names)
    assert list(itertools.islice(names["bits"](), 3000)) == bits
    subprocess.run(["gcc", "-shared", "-fPIC", "-xc", "-", "-o", tmp_path / "loop.so"], input=copied("C", "next_bit"),
                   text=True, check=True)
    loop = ctypes.CDLL(str(tmp_path / "loop.so"))
    assert [loop.next_bit() for _ in bits] == bits


def test_a_warning_comes_first_and_can_be_mended(page):
    page.type("#field", "GF(2)")
    page.type("#terms", "1,-1,-1," * 30)
    page.shows("#answer .card > :first-child", "the same in GF(2)")
    page.press("Use format=signs")
    page.shows("#answer", "x2+x+1")


def test_a_huge_fit_is_not_offered(page, tmp_path):
    (tmp_path / "primes").write_text(str(list(sympy.primerange(8000))))
    page.find("#file").send_keys(str(tmp_path / "primes"))
    page.shows("#answer", "No recurrence found", "too large")


def test_scripts_are_small(page):
    page.press("Fibonacci")
    page.shows("#answer", "Closed form")
    base, script = page.script("""return [...document.querySelector("#answer msub").children]
        .map((part) => parseFloat(getComputedStyle(part).fontSize))""")
    assert script < 0.75 * base


def test_a_binary_file_is_tested_for_randomness(page, http, tmp_path):
    (tmp_path / "bits").write_bytes(hashlib.shake_128().digest(20000))
    page.type("#field", "GF(2)")
    page.find("#format").send_keys("a file of bits")
    page.find("#file").send_keys(str(tmp_path / "bits"))
    page.shows("#answer", "linear complexity test on 320 blocks", "expected", "160")


def test_each_column_shows_its_progress(page, daemon, http):
    session = http.create(field="GF(7)", rows=1, columns=2)
    page.open(daemon, session[4:])
    http.post(session + "/terms?column=1", "1 2 3")
    page.shows("#progress", "Column 0: 0", "Column 1: 3")
    page.shows("#live", "in columns of 0, 0")


def test_copying(page, daemon):
    page.emulate("Browser.grantPermissions",
                 origin=daemon.url,
                 permissions=["clipboardReadWrite", "clipboardSanitizedWrite"])
    page.press("Fibonacci")
    page.shows("#answer", "Irreducible")
    for label, part in [("text", "x^2 - x - 1"), ("LaTeX", "x^{2} - x - 1"), ("JSON", '"state":"stable"')]:
        page.press("Copy " + label)
        until(lambda: part in page.script("return navigator.clipboard.readText()"))


def test_an_error_points_at_the_term_and_stays_text(page):
    page.type("#terms", "1 2 3\n4 <img/src=x> 6")
    page.shows("#answer", "Invalid term", "Line 2")
    assert page.script("return document.querySelector('mark').textContent") == "<img/src=x>"
    assert not page.script("return document.querySelector('#answer img')")
    page.press("Go to it")
    assert page.script(
        "const t = document.activeElement; return [t.id, t.selectionStart, t.selectionEnd]") == [
            "terms", 8, 19
        ]


def test_a_chosen_file_and_a_dropped_one(page, tmp_path):
    (tmp_path / "b.csv").write_text("n;a(n)\r\n0;1\r\n1;\u22123\r\n2;9\r\n", encoding="utf-16")
    page.find("#file").send_keys(str(tmp_path / "b.csv"))
    page.shows("#answer", "x+3", "skipped line 1", "index and term")
    page.script("""const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File(["5 ".repeat(200000)], "long.txt"));
        document.querySelector("#terms").dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true}));""")
    page.shows("#answer", "x−1", "200,000 terms")


def test_a_large_result_is_abridged_with_a_download(page, http, tmp_path):
    terms = [pow(i, i, 1000003) for i in range(4000)]
    (tmp_path / "terms.txt").write_text(str(terms))
    page.emulate("Browser.setDownloadBehavior", behavior="allow", downloadPath=str(tmp_path))
    page.type("#field", "GF(1000003)")
    page.find("#file").send_keys(str(tmp_path / "terms.txt"))
    page.shows("#answer", "No recurrence found")
    page.press("Show the fitted polynomial")
    page.shows("#answer", "Degree 2,000", "⋯", "Abridged")
    assert len(page.find("#answer").text) < 3000
    page.press("Download")
    until((tmp_path / "masseyd.json").exists)
    assert json.loads((tmp_path / "masseyd.json").read_text())["coefficients"] == http.solve(
        terms, field="GF(1000003)")["coefficients"]


def test_the_steps_and_the_algebra(page):
    page.find('nav a[href="#steps"]').click()
    page.shows("#steps", "rank 3", "−9670x3")
    page.find("#algorithm").send_keys("1")
    page.shows("#steps", "4967x2")
    page.find('nav a[href="#algebra"]').click()
    page.shows("#minimal", "x3+4x−1", "dimension 24")
    page.find("#kind").send_keys("H")
    page.shows("#minimal", "x4−10x2+1")
    page.type("#element", "x+" + Keys.ENTER)
    page.shows("#minimal", "Invalid algebra", "position 3")


def test_a_live_session_with_a_token(page, launch, tmp_path):
    (tmp_path / "tokens").write_text("me secret\n")
    daemon = launch("--token-file", tmp_path / "tokens")
    http = daemon.http("secret")
    http.call("PUT", "/v1/sessions/job", {"terms": fibonacci(5)})
    page.open(daemon, "sessions")
    page.shows("#session-list", "A token is needed")
    page.type("#token", "secret" + Keys.ENTER)
    page.shows("#session-list", "job", "5 terms")
    page.find("#session-list a").click()
    page.shows("#live", "Candidate")
    http.post("/v1/sessions/job/terms?offset=6", fibonacci(20)[6:])
    page.shows("#progress", "14 behind a gap", "Missing: 5.")
    http.post("/v1/sessions/job/terms?offset=4", [3, 5])
    page.shows("#live", "Stable")
    http.call("DELETE", "/v1/sessions/job")
    page.shows("#live", "deleted")


def test_by_keyboard_alone(page):
    for _ in range(20):
        webdriver.ActionChains(page.browser).send_keys(Keys.TAB).perform()
        if page.browser.switch_to.active_element.text == "Fibonacci":
            break
    webdriver.ActionChains(page.browser).send_keys(Keys.ENTER).perform()
    page.shows("#announcer", "Stable")
    assert page.script("""return [...document.querySelectorAll("input, select, textarea")]
        .filter((control) => !control.labels.length && !control.ariaLabel).length""") == 0


def test_on_a_phone_in_the_dark(page):
    background = "return getComputedStyle(document.body).backgroundColor"
    light = page.script(background)
    page.emulate("Emulation.setDeviceMetricsOverride", width=360, height=700, deviceScaleFactor=2, mobile=True)
    page.emulate("Emulation.setEmulatedMedia", features=[{"name": "prefers-color-scheme", "value": "dark"}])
    try:
        page.press("The primes")
        page.press("Show the fitted polynomial")
        page.shows("#answer", "Generating function")
        assert page.script("return document.documentElement.scrollWidth") <= 360
        assert page.script(background) != light
    finally:
        page.emulate("Emulation.clearDeviceMetricsOverride")
        page.emulate("Emulation.setEmulatedMedia", features=[])


@pytest.mark.parametrize("view, edits, output, shown", [
    ("solve", {"#terms": "# a+b & c?\n0 1 1 2 3 5 8 2 10 1", "#field": "GF(10^1+1)"}, "#answer", "x2+10x+10"),
    ("steps", {"#steps-terms": "1 3 9 27"}, "#steps", "x−3"),
    ("algebra", {"#splitting": "x^2-5", "#element": "x1\n"}, "#minimal", "x2−5")])
def test_a_link_reproduces_the_screen(page, daemon, view, edits, output, shown):
    page.open(daemon, view)
    for selector, text in edits.items():
        page.type(selector, text)
    page.shows(output, shown)
    link = page.find("#link").get_attribute("href")
    assert link == page.browser.current_url and link.startswith(f"{daemon.url}/#{view}?")
    page.open(daemon, link.partition("#")[2])
    page.shows(output, shown)
    assert [page.find(selector).get_property("value") for selector in edits] == [t.rstrip() for t in edits.values()]


def test_each_prime_shows_its_progress(page, daemon, http):
    path = http.create(residues=True)
    page.open(daemon, path.removeprefix("/v1/"))
    page.shows("#live", "No answer yet")
    for prime, terms in [(2**61 - 1, fibonacci(20)), (101, [1] * 20), (103, [0, 1]), (2**31 - 1, fibonacci(7))]:
        http.post(f"{path}/terms?prime={prime}", terms)
    page.shows("#progress", "4 primes. No more", "10120 terms, discarded", "1032 terms", f"{2**61 - 1}20 terms, stable")
    page.shows("#live", "Stable", "x2−x−1")
    page.open(daemon, http.create(kinds="holonomic", terms=[1, 1, 2, 6, 24, 120, 720, 5040]).removeprefix("/v1/"))
    page.shows("#live", "a(n+1)=(n+1)a(n)")


@pytest.fixture(scope="module")
def axe():
    packed = BUILD / f"axe-core-{AXE}.tgz"
    if not packed.exists() and subprocess.run(f"npm pack axe-core@{AXE}", shell=True, cwd=BUILD).returncode:
        pytest.skip("axe-core cannot be fetched")
    with tarfile.open(packed) as archive:
        return archive.extractfile("package/axe.min.js").read().decode()


@pytest.mark.parametrize("width, scheme", [(1280, "light"), (320, "dark")])
def test_axe_finds_nothing(page, daemon, http, axe, width, scheme):
    path = http.create(residues=True)
    http.post(f"{path}/terms?prime={2**61 - 1}", fibonacci(20))
    page.emulate("Emulation.setDeviceMetricsOverride", width=width, height=700, deviceScaleFactor=1, mobile=False)
    page.emulate("Emulation.setEmulatedMedia", features=[{"name": "prefers-color-scheme", "value": scheme}])
    try:
        for view, shown in [
                ("solve", "appears here"), ("solve?terms=0+1+1+2+3+5+8+13&first=1", "Closed form"),
                ("solve?terms=1+1+2+5+14+42+132+429+1430", "confirm it"), ("solve?terms=1+x", "Go to it"),
                ("solve?field=GF(2)&terms=" + "1110100" * 12, "primitive"), ("steps", "Cofactor"),
                ("algebra", "Proven"),
                (path.removeprefix("/v1/"), "Minimal polynomial")]:
            page.open(daemon, view)
            page.shows("section:not([hidden]) .output", shown)
            page.script(axe)
            found = page.browser.execute_async_script("axe.run().then(({violations}) => arguments[0](violations))")
            assert [(each["id"], each["nodes"][0]["html"]) for each in found] == [], view
            assert page.script("return document.documentElement.scrollWidth") <= width, view
    finally:
        page.emulate("Emulation.clearDeviceMetricsOverride")
        page.emulate("Emulation.setEmulatedMedia", features=[])


def test_the_example_from_another_origin_with_a_grant_across_a_restart(page, launch, tmp_path):
    (tmp_path / "tokens").write_text("alice secret\n")
    handler = functools.partial(SimpleHTTPRequestHandler, directory=tmp_path)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as site:
        threading.Thread(target=site.serve_forever, daemon=True).start()
        origin = f"http://localhost:{site.server_port}"
        daemon = launch("--token-file", tmp_path / "tokens", "--cors-origin", origin, "--store",
                        f"sqlite:{tmp_path}/s.db", port=free_port())
        example = (ROOT / "docs" / "examples" / "stream.html").read_text()
        (tmp_path / "index.html").write_text(example.replace("http://127.0.0.1:8469", daemon.url))
        daemon.http("secret").call("PUT", "/v1/sessions/tilings")
        grant = daemon.http("secret").post("/v1/sessions/tilings/grants?rights=append")["token"]
        page.browser.get(f"{origin}/#id=tilings&token={grant}")
        page.shows("#status", "degree 2")
        site.shutdown()
    daemon.kill()
    daemon.start()
    page.shows("#answer", "x^2 - 4*x + 1")
    page.shows("#status", "degree 2 from 20 terms: stable")
    assert page.find("#terms").text.count(",") == 20
