import shutil

import pytest


@pytest.fixture(scope="session")
def browser():
    executable = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    if not executable:
        pytest.skip("Chromium is not on PATH")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        running = playwright.chromium.launch(executable_path=executable, args=["--disable-gpu", "--disable-quic"])
        yield running
        running.close()


@pytest.fixture
def show(browser, tmp_path):
    """Opens a page from a file, and fails the test if its script fails or it asks for anything else."""
    page, faults = browser.new_page(viewport={"width": 1280, "height": 720}), []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("console", lambda message: message.type == "warning" or faults.append(message.text))

    def opened(text, name="timeline.html"):
        path = tmp_path / name
        path.write_text(text, encoding="utf-8")
        page.on("request", lambda request: request.url == path.as_uri() or faults.append(request.url))
        page.goto(path.as_uri())
        return page

    yield opened
    page.close()
    assert not faults
