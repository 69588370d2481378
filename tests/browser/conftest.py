import shutil

import pytest
from dispatcher import Dispatcher, small_day
from playwright.sync_api import expect, sync_playwright
from server import Server

QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
PATIENCE_MS = 60_000


def pytest_addoption(parser):
    parser.addoption("--binary", help="the freshroute command")


@pytest.fixture(scope="session")
def binary(request):
    return request.config.getoption("--binary")


@pytest.fixture(scope="session")
def browser():
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)


@pytest.fixture
def launch(binary, browser, tmp_path):
    """Starts a board on the test's store, and opens it. No test may cause a script's error or a request elsewhere."""
    context = browser.new_context(viewport={"width": 1366, "height": 680})
    context.set_default_timeout(PATIENCE_MS)
    servers, faults = [], []
    context.on("weberror", lambda error: faults.append(error.error))
    context.on("console", lambda message: "Security Policy" in message.text and faults.append(message.text))
    context.on("request", lambda request: "//127.0.0.1:" in request.url or faults.append(request.url))
    context.add_init_script("window.print = () => { document.title = 'printed' }")

    def start(*options):
        servers.append(Server(binary, tmp_path / "board.sqlite", *options))
        return Dispatcher(context, servers[-1])

    yield start
    context.close()
    for server in servers:
        server.kill()
    assert faults == []


@pytest.fixture
def planned(launch, tmp_path):
    """The small day, with the western shops on W and the eastern on E."""
    return launch(small_day(tmp_path)).plan_by_hand()
