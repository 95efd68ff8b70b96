"""The core is linked from several files. Two classes of one name would silently share a destructor."""

import re
from collections import Counter

from conftest import ROOT


def test_no_two_classes_of_the_core_share_a_name():
    names = Counter()
    for header in (ROOT / "spot_minviol").rglob("*.hpp"):
        text = header.read_text()
        [namespace] = re.findall(r"(?m)^namespace (minviol\S*) \{", text)
        names.update((namespace, name) for name in re.findall(r"(?m)^(?:class|struct) (\w+)[^;\n]*\{", text))
    assert names["minviol", "Turns"] == 1
    assert [name for name, count in names.items() if count > 1] == []
