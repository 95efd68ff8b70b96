"""The example notebook and the progress display, in a Jupyter kernel."""

import nbformat
from jupyter_client.manager import KernelManager
from nbclient import NotebookClient

from conftest import ROOT

CELL = """
import spot_minviol as mv
mv.plan(None, ["G(a -> {1[*40];b}!)"], timeout=1.5, progress=True).stopped_by
"""


def test_a_notebook_shows_progress_and_erases_it():
    manager, messages = KernelManager(ip="127.0.0.1"), []
    manager.start_kernel()
    client = manager.client()
    try:
        client.start_channels()
        client.wait_for_ready(60)
        client.execute_interactive(
            CELL, output_hook=lambda each: messages.append(each["content"]), timeout=60
        )
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)
    text = "".join(message.get("text", "") for message in messages)
    *drawn, erased = text.strip("\r").split("\r")
    assert drawn and all("translating" in line for line in drawn)
    assert erased == " " * len(drawn[-1])
    assert [message["data"] for message in messages if "data" in message] == [{"text/plain": "'timeout'"}]


def test_the_example_notebook_runs():
    notebook = NotebookClient(nbformat.read(ROOT / "examples/start.ipynb", 4), timeout=120).execute()
    shown = str([cell.get("outputs") for cell in notebook.cells])
    assert all(
        text in shown
        for text in ("Reward 6 of 8", "It would hold with a deadline of 10 steps", "<svg", "price=3")
    )
