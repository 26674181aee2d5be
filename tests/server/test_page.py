"""The page at `/`, in headless Chromium."""

import shutil
from urllib.parse import urlencode

import pytest
from selenium import webdriver
from selenium.common.exceptions import StaleElementReferenceException
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.ui import Select, WebDriverWait

from tests.support.serving import serving

DRIVER = shutil.which("chromedriver")
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
pytestmark = pytest.mark.skipif(not (DRIVER and CHROMIUM), reason="there is no Chromium with its driver")

TOKEN = "open-sesame-0123456789"
MARKUP = "<img src=x onerror=alert(1)>"
TBOX = f"""@prefix z: <http://zoo.example/> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
z:Cat rdfs:subClassOf z:C17 ; owl:disjointWith z:Dog . z:C17 rdfs:label "animal" .
z:feeds rdfs:range z:Fed . z:age rdfs:subPropertyOf z:number . z:Odd rdfs:subClassOf z:C18 .
z:C18 rdfs:label "{MARKUP}" ."""
DATA = f"""PREFIX z: <http://zoo.example/> INSERT DATA {{
z:tom a z:Cat ; rdfs:label "Thomas" ; z:age 7 ; z:feeds [ z:says "mew"@en ] . z:ann z:feeds z:tom .
<javascript:alert(1)> a z:Odd ; z:says "{MARKUP}", "a\\tb\\u202Ec\\"", <<( z:tom z:says "x y" )>> ;
    z:age "{MARKUP}" ; z:says "{"long" * 100}" .
z:both a z:Cat, z:Dog }}"""


class Page:
    def __init__(self, browser, url):
        self.browser, self.url = browser, url

    def open(self, **place):
        self.browser.get("about:blank")
        self.browser.get(f"{self.url}/#{urlencode(place)}")

    def all(self, selector):
        return self.browser.find_elements("css selector", selector)

    def texts(self, selector):
        script = "return [...document.querySelectorAll(arguments[0])].map((node) => node.innerText)"
        return [" ".join(text.split()) for text in self.browser.execute_script(script, selector)]

    def shows(self, selector, text):
        """Waits until an element has the text."""
        waiting = WebDriverWait(self.browser, 30, 0.02, [StaleElementReferenceException])
        waiting.until(lambda _: any(text in shown for shown in self.texts(selector)), f"{selector}: {text}")

    def press(self, *keys):
        ActionChains(self.browser, 0).send_keys(*keys).perform()

    def tab_to(self, name):
        for _ in range(30):
            if self.browser.switch_to.active_element.accessible_name == name:
                return
            self.press(Keys.TAB)
        raise AssertionError(f"the keyboard does not reach {name}")

    def ask(self, text, kind="query"):
        self.open(**{kind: text})
        self.shows("#message", "Press Run")
        assert Select(self.all("#kind")[0]).first_selected_option.get_attribute("value") == kind
        self.all("#text")[0].send_keys(Keys.CONTROL, Keys.ENTER)


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    """Gives the page after its token has been typed."""
    folder = tmp_path_factory.mktemp("page")
    (tbox := folder / "zoo.ttl").write_text(TBOX)
    options = webdriver.ChromeOptions()
    options.binary_location = CHROMIUM
    options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
    for flag in "--headless", "--no-sandbox", "--disable-dev-shm-usage", "--no-proxy-server":
        options.add_argument(flag)
    options.add_argument("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
    flags, env = ("--tbox", tbox, "--on-conflict", "skip"), {"RDFREASON_TOKEN": TOKEN}
    with (
        serving(folder / "store", *flags, env=env) as server,
        webdriver.Chrome(options, webdriver.ChromeService(DRIVER)) as browser,
    ):
        assert server.write(DATA, {"Authorization": f"Bearer {TOKEN}"}).status == 204
        page = Page(browser, f"http://127.0.0.1:{server.port}")
        page.open()
        page.shows("#sign-in", "needs its token")
        page.press(TOKEN, Keys.ENTER)
        page.shows("h2", "The store")
        yield page


@pytest.fixture(autouse=True)
def no_script_fails_and_nothing_is_blocked(page):
    yield
    assert [entry for entry in page.browser.get_log("browser") if entry["source"] != "network"] == []


def test_a_wrong_token_is_asked_for_again(page):
    page.open()
    page.browser.execute_script("sessionStorage.setItem('token', 'wrong'); location.reload()")
    page.shows("#sign-in", "That is not the token")
    assert page.texts("#view") == [""]
    page.press(TOKEN, Keys.ENTER)
    page.shows("h2", "The store")
    assert TOKEN not in page.browser.current_url


def test_the_state_has_counts_and_conflicts(page):
    page.open()
    page.shows(".count", "z:C17 animal")
    page.shows("#summary", "conflicts set aside")
    page.shows("section", "Conflicts Cat DisjointWith Dog")


def test_results_have_prefixes_and_labels(page):
    page.ask("SELECT ?x ?class ?none { ?x a ?class ; z:age 7 } ORDER BY ?class")
    page.shows("td", "animal")
    assert page.texts("tr") == [
        "x class none",
        "z:tom Thomas z:C17 animal",
        "z:tom Thomas z:Cat",
        "z:tom Thomas z:Fed",
    ]


@pytest.mark.parametrize(
    ("kind", "text", "shown"),
    [
        ("query", "ASK { z:tom a z:Dog }", "false"),
        ("query", "CONSTRUCT WHERE { z:tom z:age ?age }", "z:age 7xsd:integer"),
        ("query", "SELECT ?a { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l }", "The first 1,000 results"),
        ("query", "SELECT nonsense", "not SPARQL"),
        ("entailment", "SELECT * { z:Cat rdfs:subClassOf ?class }", "z:C17"),
        ("instances", "Cat and Fed", "z:tom"),
    ],
)
def test_each_kind_of_question_is_answered(page, kind, text, shown):
    page.ask(text, kind)
    page.shows("main", shown)


def test_the_keyboard_leads_from_a_name_to_a_reason_and_back(page):
    page.open()
    page.shows("h2", "The store")
    page.tab_to("Resource")
    page.press("z:tom", Keys.ENTER)
    page.shows("h2", "z:tom Thomas")
    assert page.texts(".inferred") == [
        "a z:C17 animal inferred why?",
        "a z:Fed inferred why?",
        "z:number 7 inferred why?",
    ]
    assert {"a z:Cat stated", "z:ann z:feeds stated"} <= set(page.texts("tr"))
    page.tab_to("why? z:tom rdf:type z:C17")
    page.press(Keys.ENTER)
    page.shows(".reason", "Cat SubClassOf C17 animal")
    page.shows(".reason", "z:tom Thomas a z:Cat")
    page.press(Keys.SPACE)
    assert not page.all(".reason")
    page.tab_to("why? z:tom z:number 7")
    page.press(Keys.ENTER)
    page.shows(".reason", "age SubPropertyOf number")
    page.browser.back()
    page.shows("h2", "The store")


def test_a_blank_node_has_a_view_and_reasons(page):
    page.open(resource="<http://zoo.example/tom>")
    page.shows("h2", "Thomas")
    page.all("a[title^='_:']")[0].click()
    page.shows("tr", "z:says mew@en stated")
    page.all(".inferred button")[0].click()
    page.shows(".reason", "z:tom Thomas z:feeds _:")


def test_text_from_the_data_stays_text_on_a_narrow_screen(page):
    size = {"width": 320, "height": 640, "deviceScaleFactor": 1, "mobile": False}
    page.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", size)
    page.open(resource="<javascript:alert(1)>")
    page.shows(".label", MARKUP)
    for button in page.all(".inferred button"):
        button.click()
    page.shows(".reason", f"Odd SubClassOf C18 {MARKUP}")
    page.shows(".reason", f"z:age {MARKUP}")
    assert {MARKUP, 'a b\\u202ec"', "<<( z:tom Thomas z:says x y )>>"} <= set(page.texts("td"))
    assert not page.all("img, a:not([href^='#'])")
    assert page.browser.execute_script("return document.documentElement.scrollWidth") <= 320
    page.browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})


def test_an_address_cannot_add_to_a_query(page):
    page.open(resource="<http://zoo.example/tom> ?p ?o } UNION { <http://zoo.example/ann>")
    page.shows("#message", "neither an IRI nor a name")
