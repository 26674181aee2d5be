"""The report as a web page."""

import html
import json
import re
import shutil
import subprocess

import pytest

import rdfreason
from rdfreason import Approximation, CitedAxiom, CitedTriple, Conflict, Count, Report
from tests.support.helpers import command, write
from tests.support.servers import served

E = "http://example.com/"
MARKUP = '</script><img src=x onerror="document.title=1"><!-- & \u202e'
BROWSER = shutil.which("chromium") or shutil.which("chromium-browser")
LOCKS = ":opens a owl:FunctionalProperty ; rdfs:domain :Key ."

DRIVER = """<iframe src="page.html" onload="drive(this.contentDocument)"></iframe><script>
function drive(page) {
  const filter = page.getElementById("filter");
  const visible = (words) => {
    filter.value = words;
    filter.dispatchEvent(new Event("input"));
    return [...page.querySelectorAll("#conflicts li")].filter((item) => item.checkVisibility()).length;
  };
  const [kept, added] = [...page.querySelectorAll("td i")].map((bar) => bar.offsetWidth);
  document.body.textContent = JSON.stringify({
    visible: ["KEY17", "rule1", "rule1 key1", "nowhere", ""].map(visible),
    images: page.images.length,
    text: page.querySelector("header p").textContent,
    ratio: Math.round(kept / added),
  });
}</script>"""


def conflicts(number, groups):
    def conflict(i):
        triples = (CitedTriple(f"<{E}key{i}>", f"<{E}opens>", f"<{E}{door}>", ("keys.ttl",)) for door in "ab")
        return Conflict((CitedAxiom(f"rule{i % groups}", "locks.ttl"),), tuple(triples))

    return list(map(conflict, range(number)))


def test_the_users_text_stays_text():
    triple = CitedTriple(MARKUP, MARKUP, MARKUP, (MARKUP,))
    report = Report(
        graph=MARKUP,
        error=MARKUP + "\udcff",
        warnings=[MARKUP],
        unsatisfiable=[MARKUP],
        approximated=[Approximation(MARKUP, MARKUP, MARKUP, MARKUP)],
        conflicts=[Conflict((CitedAxiom(MARKUP, MARKUP),), (triple,), (triple,))],
        by_class={MARKUP: Count(1, 1, 0)},
    )
    page = rdfreason.to_html(report).encode().decode()
    assert page.count("&lt;img") == 19 and page.count("</script>") == 1
    assert not re.search("<img|<!--|\u202e|https?://", page)


@pytest.mark.parametrize("groups", [3, 5_000])
def test_it_stays_small_and_says_what_it_leaves_out(groups):
    page = rdfreason.to_html(Report(consistent=False, conflicts=conflicts(20_000, groups)))
    assert len(page) < 800_000 and "20,000 conflicts" in page and "rule2" in page
    assert "Not on this page" in page


def test_a_large_change_of_a_small_class_is_in_plain_sight():
    counts = {f"{E}Big{i}": Count(900, 0, 0) for i in range(40)} | {E + "Gone": Count(0, 0, 7)}
    page = rdfreason.to_html(Report(consistent=True, complete=True, by_class=counts, prefixes={"": E}))
    assert ":Gone</code><td>0<td>−7" in page.partition("<details>")[0]


@pytest.mark.skipif(not BROWSER, reason="Chromium is not installed")
def test_it_works_in_a_browser(tmp_path):
    report = Report(consistent=False, conflicts=conflicts(20, 2), graph=MARKUP, by_class={E: Count(8, 2, 0)})
    (tmp_path / "page.html").write_text(rdfreason.to_html(report), encoding="utf-8")
    (driver := tmp_path / "driver.html").write_text(DRIVER)
    # Chromium's sandbox does not start for root or in a container, and these pages are our own.
    flags = "--headless", "--no-sandbox", "--disable-background-networking", "--allow-file-access-from-files"
    words = [BROWSER, *flags, f"--user-data-dir={tmp_path / 'profile'}", "--dump-dom", driver.as_uri()]
    dump = subprocess.run(words, capture_output=True, text=True, timeout=120).stdout
    seen = json.loads(html.unescape(re.search(r"<body>(\{.*\})", dump)[1]))
    assert (seen["visible"], seen["images"], seen["ratio"]) == ([1, 10, 6, 0, 20], 0, 3)
    assert MARKUP[:-1] in seen["text"]


def test_the_flag_writes_a_page_whatever_the_exit_code(tmp_path):
    tbox, page = write(tmp_path / "locks.ttl", LOCKS), tmp_path / "page.html"
    with served("serve") as server:
        url = server.put(":brass :opens :shed, :gate .")
        assert command("materialize", url, "--tbox", tbox, "--html", page).returncode == 0
        assert "Consistent and complete" in page.read_text() and ":Key</code><td>1<td>+1" in page.read_text()
        assert command("check", url, "--tbox", tbox, "--unique-names", "--html", page).returncode == 1
        assert ":brass :opens :shed" in page.read_text()
    assert command("check", "--tbox", tmp_path / "lost.ttl", "--html", page).returncode == 2
    assert "lost.ttl: no such file" in page.read_text()
    assert command("check", "--html", page, "--wait", "soon").returncode == 2 and "soon" in page.read_text()
    assert "is an input" in command("check", "--tbox", tbox, "--html", tbox).stderr
