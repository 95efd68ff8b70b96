"""ROS maps and masks, in the ways that people and their programs save them."""

import io
import re

import numpy as np
import pytest
from PIL import Image

import spot_minviol as mv

SHADES = np.array([[254, 254, 0, 254], [254, 205, 0, 254], [254, 254, 254, 0]], dtype=np.uint8)
FREE = {(0, 2), (1, 2), (3, 2), (0, 1), (3, 1), (0, 0), (1, 0), (2, 0)}
FLOOR = Image.fromarray(SHADES)
SETTINGS = {
    "image": "map.img",
    "resolution": "1.0",
    "origin": "[0, 0, 0]",
    "negate": "0",
    "occupied_thresh": "0.65",
    "free_thresh": "0.196",
}
PLAIN_PIXELS = " ".join(map(str, SHADES.ravel())).encode()


def saved(image, kind="PNG", **options):
    data = io.BytesIO()
    image.save(data, kind, **options)
    return data.getvalue()


def row(*pixels):
    return saved(Image.fromarray(np.array([pixels], dtype=np.uint8)))


def turned():
    exif = Image.Exif()
    exif[274] = 3
    return exif


@pytest.fixture
def ros(tmp_path):
    def ros(data=None, name="map", **changes):
        (tmp_path / f"{name}.img").write_bytes(saved(FLOOR) if data is None else data)
        settings = SETTINGS | {"image": f"{name}.img"} | changes
        path = tmp_path / f"{name}.yaml"
        path.write_text("".join(f"{key}: {value}\n" for key, value in settings.items() if value is not None))
        return str(path)

    return ros


def read(path, mask=None, **options):
    """The free cells, those of the mask, and the warnings."""
    system = mv.System.grid(map=path, start=(0.5, 0.5), regions={"zone": mask or []}, **options)
    free = set()
    zone = set()
    for x in range(4):
        for y in range(3):
            try:
                there = mv.System.grid(map=path, start=(x + 0.5, y + 0.5), regions={"zone": mask or []})
            except mv.InputError:
                continue
            free.add((x, y))
            if mask and mv.plan(there, ["zone"]).reward:
                zone.add((x, y))
    return free, zone, " ".join(mv.plan(system, ["true"]).warnings)


IMAGES = {
    "map_saver": b"P5\n# CREATOR: map_saver.cpp 1.000 m/pix\n4 3\n255\n" + SHADES.tobytes(),
    "Cartographer": b"P5\n# Cartographer map; 1.000000 m/pixel\n4 3\n255\n" + SHADES.tobytes(),
    "plain PGM": b"P2\n# Created by GIMP\n4 3\n255\n" + PLAIN_PIXELS + b"\n# end\n",
    "plain PGM from Windows": b"P2\r\n4 3\r\n255\r\n" + PLAIN_PIXELS + b"\r\n",
    "a last newline": saved(FLOOR, "PPM") + b"\n",
    "16-bit PGM": b"P5 4 3 65535\n" + (SHADES.astype(int) * 257).astype(">u2").tobytes(),
    "16-bit PNG": saved(Image.fromarray(SHADES.astype(np.uint16) * 257)),
    "WebP": saved(FLOOR, "WEBP", lossless=True),
    "TIFF with LZW": saved(FLOOR, "TIFF", compression="tiff_lzw"),
    "damaged EXIF": saved(FLOOR, exif=b"Exif\0\0II*\0"),
    **{f"PNG {mode}": saved(FLOOR.convert(mode)) for mode in ("L", "LA", "P", "RGB", "RGBA")},
    **{f"{kind} RGB": saved(FLOOR.convert("RGB"), kind) for kind in ("BMP", "PPM", "TIFF", "GIF")},
}


@pytest.mark.parametrize("name", IMAGES)
def test_every_way_to_save_the_image_gives_the_same_floor(name, ros):
    assert read(ros(IMAGES[name])) == (FREE, set(), "")


@pytest.mark.parametrize(
    "changes",
    [
        *({"negate": word} for word in ("no", "Off", "false", "'0'", "n")),
        *({"resolution": number} for number in ('"1.0"', "1.000000", "1e0", "01", "1.")),
        {"origin": "['0', \"-0.000000\", 1e-17]", "free_thresh": "'.196'"},
        {"mode": "Trinary"},
    ],
)
def test_every_spelling_of_the_settings_gives_the_same_floor(changes, ros):
    assert read(ros(**changes)) == (FREE, set(), "")


@pytest.mark.parametrize("word", ["1", "yes", "true", "On", '"1"'])
def test_negate(word, ros):
    assert read(ros(saved(Image.fromarray(255 - SHADES)), negate=word)) == (FREE, set(), "")


def test_an_image_in_the_home_folder(ros, tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    assert read(ros(image="~/map.img"))[0] == FREE


WARNED = {
    "lossy compression": (saved(FLOOR, "JPEG", quality=100), {}),
    "EXIF orientation": (saved(FLOOR, exif=turned()), {}),
    "several frames": (saved(FLOOR, "TIFF", save_all=True, append_images=[FLOOR.rotate(180)]), {}),
    "what follows its 4 × 3 pixels": (saved(FLOOR, "PPM") * 2, {}),
    "check its header": (b"P2 4 3 255 " + PLAIN_PIXELS + b" 0", {}),
    "'mod' is ignored; did you mean 'mode'": (None, {"mod": "raw"}),
    "'a', 'b' are ignored": (None, {"a": 1, "b": 2}),
    "costmaps ignore the yaw": (None, {"origin": "[0, 0, 0.01]"}),
    "occupied_thresh is 65": (None, {"occupied_thresh": 65}),
}


@pytest.mark.parametrize("warning", WARNED)
def test_what_is_not_used_is_named(warning, ros):
    data, changes = WARNED[warning]
    free, _, warnings = read(ros(data, **changes))
    assert free == FREE
    assert warning in warnings


WHITE = (255, 255, 255)


@pytest.mark.parametrize(
    ("data", "changes", "free", "warning"),
    [
        (row(WHITE, (238, 130, 238)), {"free_thresh": 0.25}, 1, "colours"),  # free only if averaged
        (row(WHITE, (255, 255, 0)), {"free_thresh": 0.25}, 1, "colours"),  # free only if weighed
        (row(WHITE, (255, 250, 240), (0, 0, 90)), {}, 2, ""),
        (row((255, 255), (255, 254)), {}, 1, "transparency"),
        (row((255, 255), (255, 0)), {"mode": "scale"}, 1, ""),
        (row((0, 255), (0, 0)), {"mode": "raw"}, 2, "transparency is ignored"),
        (row(0, 255), {"mode": "raw", "negate": 1}, 1, "negate is ignored"),
        (saved(Image.fromarray(np.uint16([[65535, 65000]])), transparency=65000), {}, 1, "transparency"),
        (row(255, 254), {"free_thresh": 0}, 1, "at the thresholds"),
        (row(255, 0), {"free_thresh": 1, "occupied_thresh": 1}, 1, "at the thresholds"),
        (row(255, 254, 253), {"mode": "scale", "free_thresh": 0, "occupied_thresh": 1}, 2, ""),
        (saved(Image.fromarray(np.uint8([[255, 0]])), "WEBP", quality=100), {}, 1, "lossy"),
        (saved(Image.new("L", (2, 1), 255), "JPEG"), {}, 2, ""),
        (row(254, 205), {"free_thresh": 0.25}, 2, "grey 205"),
        (row(254, 128), {"free_thresh": 0.65, "occupied_thresh": 0.2}, 1, "above occupied_thresh"),
        (b"P5\r\n2 1\r\n255\r\n\0\0", {"negate": 1}, 2, "Windows line ends"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_which_pixels_are_free(data, changes, free, warning, ros):
    cells, _, warnings = read(ros(data, **changes))
    assert cells == {(x, 0) for x in range(free)}
    assert warning in warnings
    assert bool(warnings) == bool(warning)


REFUSED = {
    "empty": (b"", {}),
    "cut short": (saved(FLOOR, "PPM")[:-2], {}),
    "Git LFS": (b"version https://git-lfs.github.com/spec/v1\n", {}),
    "GIMP's own": (b"gimp xcf v011\0", {}),
    "SVG": (b'<?xml version="1.0"?>\n<svg/>', {}),
    "byte-order mark": (b"\xef\xbb\xbfP2 1 1 255 255", {}),
    "orientation tag": (saved(FLOOR, "TIFF", exif=turned()), {}),
    "floating-point": (saved(FLOOR.convert("F"), "TIFF"), {}),
    "no value above 255": (saved(Image.fromarray(SHADES.astype(np.uint16))), {}),
    "did you mean 'map.img'": (None, {"image": "/home/robot/maps/map.img"}),
    "'Map.IMG'; did you mean": (None, {"image": "Map.IMG"}),
    "but has 'free_tresh'": (None, {"free_thresh": None, "free_tresh": 0.2}),
    "mode has no value": (None, {"mode": ""}),
    "decimal point": (None, {"resolution": "0,05"}),
    "origin's yaw": (None, {"origin": "[0, 0, -nan]"}),
    r"\[x, y, yaw\]": (None, {"origin": "[0, 0]"}),
    "negate must be": (None, {"negate": "maybe"}),
    "needs the key 'free_thresh'": (None, {"free_thresh": None}),
    "no pixel is free": (row(254, 254), {"mode": "raw"}),
    "on a wall": (row(0, 254), {}),
    "where the map is unknown.*transparency": (row((254, 9), (254, 255)), {}),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_refusal_names_its_cause(cause, ros):
    data, changes = REFUSED[cause]
    with pytest.raises(mv.InputError) as refusal:
        read(ros(data, **changes))
    assert re.search(cause, refusal.value.cause)


def test_a_start_on_free_floor_in_a_closed_cell(ros):
    with pytest.raises(mv.InputError, match="for this `cell` and `radius`"):
        read(ros(), cell=2)


FULL_RANGE = {"free_thresh": 0, "occupied_thresh": 1}


@pytest.mark.parametrize(
    ("data", "changes", "zone", "warning"),
    [
        (row(255, 0, 255), {}, [1], ""),
        (row(255, 0, 255), FULL_RANGE | {"mode": "scale"}, [1], ""),
        (row(0, 254, 0), FULL_RANGE | {"mode": "scale", "negate": 1}, [1], ""),
        (row(255, 0, 255), FULL_RANGE, [1], "at the thresholds"),
        (row(0, 100, 0), {"mode": "raw"}, [1], ""),
        (row(WHITE, (0, 0, 255), (130, 0, 255)), {}, [1, 2], "colours"),
        (row((0, 0), (0, 128), (0, 0)), {}, [1], "transparency"),
        (row(255, 160, 0), {}, [2], "leaves out 1 pixel"),
        (row(255, 160, 255), {}, [], "marks no cell. It leaves out 1 pixel"),
        (row(255, 255), {}, [], "marks no cell. It has no occupied pixel"),
        (row(0, 0), {"origin": "[50, 0, 0]"}, [], "marks no cell. It marks 2 pixels outside"),
        (row(0, 0), {"origin": "[-1, 0, 0]"}, [0], "marks 1 pixel outside"),
        (row(255, 255, 255, 0), {}, [], "only where the robot cannot be"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_a_mask_marks(data, changes, zone, warning, ros):
    _, marked, warnings = read(ros(), ros(data, "mask", **changes))
    assert marked == {(x, 0) for x in zone}
    assert warning in warnings
    assert bool(warnings) == bool(warning)


@pytest.mark.parametrize("name", ["mask.png", "mask.tif", "mask.gif"])
def test_a_bare_mask_is_read_as_the_map_is(name, ros, tmp_path):
    mask = Image.new("L", (4, 3), 255)
    mask.putpixel((1, 2), 0)
    mask.save(tmp_path / name)
    assert read(ros(), str(tmp_path / name)) == (FREE, {(1, 0)}, "")
    negated = ros(saved(Image.fromarray(255 - SHADES)), negate=1)
    assert "the map's negate" in read(negated, str(tmp_path / name))[2]


def test_settings_that_opencv_wrote(ros, tmp_path):
    ros()
    path = tmp_path / "map.yaml"
    path.write_text("%YAML:1.0\n---\n" + path.read_text())
    assert read(path) == (FREE, set(), "")


def test_a_ros_map_under_another_extension(ros, tmp_path):
    ros()
    assert read((tmp_path / "map.yaml").rename(tmp_path / "map.yaml.txt"))[0] == FREE
