"""Redraws the course's pictures, or the README's: python -m tests.pictures [LESSON ... | readme]"""

import base64
import io
import sys
import tempfile
from pathlib import Path

from PIL import Image

from pmc_core.lessons import run_lesson
from pmc_core.lessons.course import LESSONS
from pmc_core.lessons.kit.folder import folder_of
from pmc_core.publish.export import lesson_page
from tests.harness import READY, ROOT, chromium, serving

SIZE = (192, 144)
# Where another chart than the first says more at this size.
CHART = {"front": 1, "stationary": 1, "sojourns": 1, "modes": 1, "amis-learning": 1}
SMALL = """.pmc-panel { height: 240px !important; width: 280px; } figcaption { display: none !important; }
.pmc-player .pmc-screen { display: block; height: auto; }"""


def draw_lesson(browser, name, folder):
    (path := folder / "lesson.html").write_text(lesson_page(run_lesson(name)), encoding="utf-8")
    page = browser.new_page(viewport={"width": 1280, "height": 720})
    page.goto(f"{path.as_uri()}?frame=999")
    page.add_style_tag(content=SMALL)
    page.wait_for_selector(READY)
    page.wait_for_timeout(200)
    if canvases := page.locator(".pmc-marks").all():
        address = canvases[CHART.get(name, 0)].evaluate("canvas => canvas.toDataURL()")
        marks = Image.open(io.BytesIO(base64.b64decode(address.partition(",")[2])))
        marks = marks.crop(marks.getbbox())
    else:
        marks = Image.open(io.BytesIO(page.locator(".pmc-body").first.screenshot())).convert("RGBA")
    page.close()
    marks.thumbnail([side - 12 for side in SIZE], Image.LANCZOS)
    picture = Image.new("RGB", SIZE, "white")
    picture.paste(marks, [(side - own) // 2 for side, own in zip(SIZE, marks.size, strict=True)], marks)
    picture.save(folder_of(name) / "picture.webp", quality=70)


def draw_readme(browser, milliseconds=170):
    with serving() as (address, _):
        page = browser.new_page(viewport={"width": 1280, "height": 720})
        page.clock.install()
        page.goto(address + "?frame=0")
        page.wait_for_selector(READY)
        page.clock.pause_at(page.evaluate("Date.now() / 1000") + 5)
        page.keyboard.press("Space")
        frames = []
        while not frames or not page.locator("[data-concluded]").count():
            page.clock.run_for(milliseconds)
            frames.append(Image.open(io.BytesIO(page.screenshot())).resize((960, 540), Image.LANCZOS))
    durations = [milliseconds] * (len(frames) - 1) + [4000]
    options = {"duration": durations, "quality": 36, "minimize_size": True}
    frames[0].save(ROOT / "docs/front.webp", save_all=True, append_images=frames[1:], **options)


if __name__ == "__main__":
    with chromium() as browser, tempfile.TemporaryDirectory() as folder:
        for name in sys.argv[1:] or LESSONS:
            if name == "readme":
                draw_readme(browser)
            else:
                draw_lesson(browser, name, Path(folder))
