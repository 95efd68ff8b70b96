"""The map shows where the robot cannot go, and words do not run together."""

import base64
import io
import re

import pytest
from PIL import Image

import spot_minviol as mv

ROS = """image: floor.png
resolution: 0.1
origin: [0, 0, 0]
negate: 0
occupied_thresh: 0.65
free_thresh: 0.196
"""
WHITE = (255, 255, 255)
DARK = (60, 60, 60)
BROWN = (176, 132, 96)


def picture(write, width, **options):
    """Of a floor with one occupied pixel, 15 from the left and 5 from the top."""
    path = write("floor.yaml", ROS)
    floor = Image.new("L", (width, 20), 254)
    floor.putpixel((15, 5), 0)
    floor.save(path.with_name("floor.png"))
    html = mv.plan(mv.System.grid(map=path, start=(0.05, 0.05), **options), ["true"]).to_str("html")
    assert "Brown is free floor" in html
    data = base64.b64decode(re.search('href="data:image/png;base64,([^"]*)"', html)[1])
    return Image.open(io.BytesIO(data)).convert("RGB")


@pytest.mark.parametrize(
    ("options", "closed"),
    [
        ({}, set()),
        ({"radius": 0.1}, {(14, 5), (16, 5), (15, 4), (15, 6)}),
        ({"cell": 1.0}, {(x, y) for x in range(10, 20) for y in range(10)}),
    ],
)
@pytest.mark.parametrize("width", [30, 1600])
def test_closed_floor_has_its_own_colour(options, closed, width, write):
    image = picture(write, width, **options)
    expected = {(x, y): WHITE for x in range(30) for y in range(20)}
    expected |= dict.fromkeys(closed, BROWN) | {(15, 5): DARK}
    assert {place: image.getpixel(place) for place in expected} == expected


def test_a_large_map_is_shrunk_and_keeps_the_colour(write):
    image = picture(write, 3200, cell=1.0)
    assert image.size == (1600, 10)
    assert (image.getpixel((5, 0)), image.getpixel((5, 9))) == (BROWN, WHITE)


def test_a_blank_parts_a_name_from_its_file(write):
    book = write("srs.csv", "name,ltl,reward\nREQ-1,G a,9\nREQ-2,G b,9\nREQ-3,F(!a | !b),1")
    text = re.sub("<[^>]*>", "", mv.plan(None, mv.load_mission(book)).to_str("html"))
    assert re.search(r"REQ-1\s+\S*srs.csv:2", text)
    assert not re.search(r"REQ-\d\S*srs.csv", text)
