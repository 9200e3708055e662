"""Types orders in Chromium on a busy night, with and without OS reports coming in, and times each key."""

import asyncio
from collections.abc import Awaitable, Callable
from statistics import median

from playwright.async_api import Page, async_playwright

from bench.chromium import QUIET, installed_chromium
from bench.clients import Server, slowest_of_twenty

BETWEEN_KEYS_MS, BETWEEN_REPORTS_S = 110, 1.0
# From the key's own time stamp until the frame that shows it has been drawn.
TIMING = """
window.delays = [];
addEventListener("keydown", ({ timeStamp }) =>
  requestAnimationFrame(() => setTimeout(() => delays.push(performance.now() - timeStamp))));
"""


async def _delays(page: Page, text: str) -> list[float]:
    line = page.get_by_role("textbox", name="Order")
    await line.fill("")
    await line.press_sequentially(text, delay=BETWEEN_KEYS_MS)
    if await line.input_value() != text:
        raise RuntimeError(f'Keys were lost from "{text}".')
    await page.wait_for_selector("#preview:not([aria-busy])")
    delays: list[float] = await page.evaluate("delays.splice(0)")
    return delays


async def _keep_reporting(report: Callable[[], Awaitable[None]], done: asyncio.Event) -> None:
    while not done.is_set():
        await asyncio.gather(report(), asyncio.sleep(BETWEEN_REPORTS_S))


async def key_delays(
    server: Server, path: str, orders: list[str], report: Callable[[], Awaitable[None]]
) -> dict[str, float]:
    address = f"http://127.0.0.1:{server.port}"
    name, _, value = server.cookies["dispatcher"].partition("=")
    samples: dict[str, list[float]] = {"key": [], "key_under_os": []}
    async with async_playwright() as playwright:
        browser = await playwright.chromium.launch(executable_path=installed_chromium(), args=QUIET)
        page = await browser.new_page(viewport={"width": 1366, "height": 768})
        await page.context.add_cookies([{"name": name, "value": value, "url": address}])
        await page.add_init_script(TIMING)
        await page.goto(address + path)
        await page.wait_for_selector("body[data-connected]")
        await _delays(page, orders[0])
        for text in orders:
            # What the last reports lit up must not count against the quiet turn.
            await page.evaluate("Promise.allSettled(document.getAnimations().map((each) => each.finished))")
            samples["key"] += await _delays(page, text)
            reporting = asyncio.create_task(_keep_reporting(report, done := asyncio.Event()))
            samples["key_under_os"] += await _delays(page, text)
            done.set()
            await reporting
    figures: dict[str, float] = {}
    for name, each in samples.items():
        figures |= {f"{name}_median_ms": median(each), f"{name}_ms": slowest_of_twenty(each)}
        figures[f"{name}_worst_ms"] = max(each)
    return figures
