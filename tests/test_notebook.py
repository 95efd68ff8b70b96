"""The progress display in a Jupyter kernel."""

from jupyter_client.manager import KernelManager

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
    assert {line.split()[-1] for line in drawn} == {"translating"}
    assert erased == " " * len(drawn[-1])
    assert [message["data"] for message in messages if "data" in message] == [{"text/plain": "'timeout'"}]
