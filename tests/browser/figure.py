"""What the browser tests ask of a figure, and do to it."""

from urllib.parse import parse_qsl, urlsplit

import numpy as np
from playwright.sync_api import expect

from pmc_core.viz.payload import payload
from pmc_core.viz.standalone import player_host, standalone_page

expect.set_options(timeout=60_000)

PHONE = {"viewport": {"width": 390, "height": 844}, "is_mobile": True, "has_touch": True}
X_RANGE = "document.querySelector('[data-range]').dataset.range.split(' ').map(Number)"


def offline_page(folder, board):
    """The address of a file that shows a board."""
    page = standalone_page("A board", player_host(payload(board), {}), [board])
    (file := folder / "board.html").write_text(page, encoding="utf-8")
    return file.as_uri()


def is_of(colour, pixels):
    return np.abs(pixels - [int(colour[at : at + 2], 16) for at in (1, 3, 5)]).max(axis=-1) < 8


def pixels_of(colour, image):
    return int(is_of(colour, np.asarray(image.convert("RGB"), dtype=int)).sum())


def player(page):
    return page.locator(".pmc-player")


def at_frame(page, frame):
    """Waits until the step to this frame is over."""
    expect(page.locator(".pmc-player:not([data-moving])")).to_have_attribute("data-frame", str(frame))


def has_run(page, count):
    """Waits until the player shows run `count`, with every handle at rest, and the page follows."""
    settled = ".pmc-player:not([data-dragging], [data-ahead])"
    expect(page.locator(settled)).to_have_attribute("data-ready", str(count))


def pictures(page):
    """Each chart's marks, at the next display frame."""
    return page.evaluate("""async () => {
      await new Promise(requestAnimationFrame);
      return [...document.querySelectorAll('.pmc-marks')].map((canvas) => canvas.toDataURL());
    }""")


def query(page):
    return dict(parse_qsl(urlsplit(page.url).query))


def handle(page, setting, part=None):
    return page.locator(f'[data-handle="{setting}"]' + (f'[data-part="{part}"]' if part else "")).first


def middle(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def pull(page, locator, dx, dy):
    """Leaves the mouse's button down."""
    x, y = middle(locator)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + dx, y + dy, steps=4)


def drag(page, locator, dx, dy):
    pull(page, locator, dx, dy)
    page.mouse.up()


def set_seed(page, seed):
    (box := page.get_by_label("Seed", exact=True)).fill(str(seed))
    box.press("Enter")


def word_in(page, word):
    """A point on a word of the lesson's introduction."""
    script = """(word) => {
      const intro = document.querySelector("[data-testid=stMain] [data-testid=stMarkdown] p");
      const node = [...intro.childNodes].find((each) => each.data?.includes(word));
      const range = new Range();
      range.setStart(node, node.data.indexOf(word));
      const { x, y } = range.getClientRects()[0] ?? range.getBoundingClientRect();
      return [x + 5, y + 8];
    }"""
    return page.evaluate(script, word)


def zoom_in(page):
    """On the first chart. Returns its new range."""
    whole, box = page.evaluate(X_RANGE), page.locator(".pmc-axes").first.bounding_box()
    page.mouse.move(box["x"] + 30, box["y"] + 15)
    page.mouse.down()
    page.mouse.move(box["x"] + 0.8 * box["width"], box["y"] + 0.9 * box["height"], steps=4)
    page.mouse.up()
    page.wait_for_function(f"{X_RANGE}[1] < {whole[1] - 0.1}")
    return page.evaluate(X_RANGE)
