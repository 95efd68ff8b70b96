"""Fuzzes one of our parsers, guided by coverage: fuzz.py formulas|expressions|hoa CORPUS [libFuzzer's flags].

Anything but an error of ours is a failure, and so is a formula that does not survive being printed.
"""

import sys
import warnings
from contextlib import suppress
from pathlib import Path

import atheris

import spot_minviol as mv
from spot_minviol.formats.hoa.reader import read_hoa
from spot_minviol.formats.hoa.stream import Source, split_stream
from spot_minviol.logic.extended import extended_tree
from spot_minviol.logic.normal import NormalForm
from spot_minviol.logic.printing import text_of
from spot_minviol.logic.words import Word
from spot_minviol.model.limits import Limits

ROW = mv.System.grid(rows=[".."], start=(0, 0), regions={"a": [1, 0]})
VARIABLES = {"n": {"start": 0, "range": [-2, 2]}, "b": False, "v": {"start": "x", "values": ["x", "y"]}}


def formulas(data):
    if tree := extended_tree(data.decode(errors="replace")):
        word, again = Word([["a"], [], ["a", "b"]], 1), mv.Spec(text_of(tree, -1))._tree
        NormalForm().add(tree)
        assert word.models(tree) == word.models(again)


def expressions(data):
    when, _, value = data.decode(errors="replace").partition(";")
    ROW.extend(variables=VARIABLES, move={"when": when, "set": {"n": value}})


def hoa(data):
    for source in split_stream(iter([data]), "fuzzed"):
        read_hoa(Source(source.text), Limits())


SEEDS = {
    formulas: [
        'G(a -> F[0..3] b) & "c d" U<=2 (Y a S O b)',
        "WX !a xor X[2!] H b=0 | G<=4 (n + 1 >= 2 * m) <-> []<>a",
    ],
    expressions: ["!a & (n >= 1 | v == 'y') && b != true;min(n + 1, 2) * -1 - max(0, n)"],
    hoa: [
        'HOA: v1 States: 2 Start: 0 AP: 2 "a" "b" Alias: @x 0&!1 Acceptance: 2 Inf(0)|Fin(!1) '
        'minviol-weights: "1 2.5" '
        '--BODY-- State: [@x|t] 0 "n" {0} 1 /* c */ State: 1 [!(0|f)] 0 {1} --END-- HOA: v1 --ABORT--'
    ],
}


def attempt(data):
    with suppress(mv.Error):
        parser(data)


warnings.simplefilter("ignore")
parser = next(each for each in SEEDS if each.__name__ == sys.argv[1])
corpus = Path(sys.argv[2])
corpus.mkdir(parents=True, exist_ok=True)
for number, text in enumerate(SEEDS[parser]):
    (corpus / str(number)).write_text(text)
atheris.instrument_all()  # its import hook would miss an editable install
atheris.Setup([sys.argv[0], "-max_len=400", "-timeout=20", "-verbosity=0", *sys.argv[2:]], attempt)
atheris.Fuzz()
