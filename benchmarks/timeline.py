"""Measures the processor time that Chromium needs to open a long timeline, and to pan it at several zoom levels."""

import argparse
import shutil
import tempfile
import time
from pathlib import Path

from playwright.sync_api import sync_playwright

import qir

SYM10 = Path(__file__).resolve().parents[2] / "shared" / "circuits" / "revlib" / "sym10_262.qasm"
FRAMES = 30
PAN = """async ([scale, frames]) => {
    for (let frame = 0; frame < frames; frame++) {
        move(total / 2 + (20 * frame) / view.scale, scale);
        await new Promise(requestAnimationFrame);
    }
}"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("circuit", nargs="?", type=Path, default=SYM10)
    result = qir.compile(parser.parse_args().circuit, "surface17", level=1)
    started = time.process_time()
    text = result.timeline()
    print(
        f"{result.report['gates']:,} gates: {len(text) / 1e6:.1f} MB, written in {time.process_time() - started:.1f} s"
    )

    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        path = Path(folder, "timeline.html")
        path.write_text(text, encoding="utf-8")
        page = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=["--disable-gpu"]).new_page()
        session = page.context.new_cdp_session(page)
        session.send("Performance.enable", {"timeDomain": "threadTicks"})

        def busy_ms() -> float:
            metrics = session.send("Performance.getMetrics")["metrics"]
            return next(1000 * metric["value"] for metric in metrics if metric["name"] == "TaskDuration")

        page.goto(path.as_uri())
        print(f"opened in {busy_ms():.0f} ms")
        for scale in (40, 4, 0.4, 0.04, 0):
            before = busy_ms()
            page.evaluate(PAN, [scale, FRAMES])
            zoom = f"{scale} pixels a cycle" if scale else "all in view"
            print(f"{zoom}: {(busy_ms() - before) / FRAMES:.0f} ms a frame")


if __name__ == "__main__":
    main()
