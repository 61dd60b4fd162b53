"""Starts the installed `pmc-lab` from an empty folder, and opens a page in a browser."""

import tempfile

from harness import READY, chromium, free_port, running

if __name__ == "__main__":
    port = free_port()
    address = f"http://127.0.0.1:{port}/"
    command = ["pmc-lab", "--host", "127.0.0.1", "--port", str(port), "--no-browser"]
    with (
        tempfile.TemporaryDirectory() as folder,
        running(command, address, cwd=folder),
        chromium() as browser,
    ):
        page = browser.new_page()
        page.goto(address + "playground?seed=2")
        page.wait_for_selector(READY, timeout=90_000)
        print("The installed app works:", page.get_by_test_id("stAlert").last.inner_text())
