import math
import pickle
import random
from collections import Counter
from collections.abc import Mapping

import pytest
import tei_fs
from hypothesis import given
from hypothesis import strategies as st
from nltk.featstruct import FeatList, FeatStruct
from nltk.sem.logic import Variable
from tei_fs import String, Value

TEXT = st.text(st.characters(exclude_categories=["Cs", "Cc", "Cn"]), max_size=5)
NAMES = TEXT.filter(lambda name: not name.startswith("@"))
ATOMS = st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False) | TEXT | TEXT.map(String)


def groups(parts):
    members = st.lists(parts, max_size=3)
    typed = st.builds(lambda name, rest: {"@type": name, **rest}, st.sampled_from("ab"), st.dictionaries(NAMES, parts))
    return members | st.dictionaries(NAMES, parts, max_size=3) | typed | members.map(lambda some: {"@bag": some})


PLAIN = st.recursive(ATOMS, groups, max_leaves=12)


def kinds(data):
    """The data with each atom's type, since Python takes True, 1 and 1.0 to be equal."""
    if isinstance(data, dict):
        return {key: kinds(part) for key, part in data.items()}
    if isinstance(data, list):
        return [kinds(part) for part in data]
    return (str if isinstance(data, str) else type(data), data)


@given(PLAIN)
def test_plain_data_comes_back_equal(data):
    value = Value(data)
    assert kinds(value.to_python()) == kinds(data)
    assert Value(value.to_python()) == value == data
    assert pickle.loads(pickle.dumps(value)) == value
    assert hash(Value(data)) == hash(value)


def random_structure(chance, variables):
    """A structure that may have re-entrancy and variables.

    NLTK's unifier loses features on cycles, and where a variable is bound to a structure whose parts are
    merged too. So a structure holds only later ones, and variables meet only atoms.
    """
    nodes = [FeatStruct() for _ in range(chance.randint(1, 5))]
    for index, node in enumerate(nodes):
        for feature in chance.sample("abpq", chance.randint(0, 4)):
            if feature in "pq":
                node[feature] = chance.choice(["x", 2, *map(Variable, variables)])
            elif chance.random() < 0.05:
                node[feature] = "x"
            elif index + 1 < len(nodes):
                node[feature] = chance.choice(nodes[index + 1 :])
    return nodes[0]


def paths(structure, depth=4):
    """What is at the end of each short path, with the first path that leads to the same structure or variable."""
    first_paths = {}
    found = {}
    level = [((), structure)]
    for _ in range(depth):
        following = []
        for path, part in level:
            if isinstance(part, (FeatStruct, Variable)):
                identity = part if isinstance(part, Variable) else id(part)
                found[path] = (type(part), first_paths.setdefault(identity, path))
            else:
                found[path] = part
            if isinstance(part, FeatStruct):
                following += [((*path, feature), part[feature]) for feature in sorted(part)]
        level = following
    return found


def unified_by_us(left, right):
    try:
        return Value.from_nltk(left).unify(Value.from_nltk(right)).to_nltk()
    except tei_fs.Clash:
        return None


def test_unification_agrees_with_nltk():
    chance = random.Random(24610)
    outcomes = Counter()
    for _ in range(2000):
        left = random_structure(chance, ["?a", "?b"])
        right = random_structure(chance, ["?c", "?d"])
        assert paths(Value.from_nltk(left).to_nltk()) == paths(left)
        ours = unified_by_us(left, right)
        # Two structures with no cycle can make one, and then NLTK is no judge.
        if ours is None or not ours.cyclic():
            assert paths(ours) == paths(left.unify(right)), (left, right)
            outcomes["clash" if ours is None else "success"] += 1
    assert min(outcomes["clash"], outcomes["success"]) > 200


def test_a_cycle_keeps_all_its_features():
    cycle = FeatStruct("(1)[a->(1), b->(1)]")
    assert unified_by_us(FeatStruct("[a=[]]"), cycle) == cycle


def test_a_variable_takes_a_structure():
    clause = Value.from_nltk(FeatStruct("[a=x, b=x, c=?c]")).unify(Value.from_nltk(FeatStruct("(1)[a=x, c=[a->(1)]]")))
    assert clause.to_nltk() == FeatStruct("(1)[a=x, b=x, c=[a->(1)]]")


def test_nltk_keeps_lists_and_types_and_refuses_what_it_lacks():
    value = Value.parse("noun[forms: <a, [b: +]>]")
    assert isinstance(value.to_nltk()["forms"], FeatList)
    assert Value.from_nltk(value.to_nltk()) == value
    with pytest.raises(tei_fs.DataError, match="at agr/num: NLTK cannot hold an alternation"):
        Value.parse("[agr: [num: sg | pl]]").to_nltk()


def test_a_str_is_a_symbol_unless_it_cannot_be():
    value = Value({"a": "x", "b": String("x"), "c": "", "d": "two words"})
    assert str(value) == '[a: x, b: "x", c: "", d: "two words"]'
    assert [type(part) for part in value.values()] == [str, String, String, String]


def test_one_object_at_two_places_is_shared():
    agreement = {"num": "sg"}
    data = {"subj": agreement, "verb": agreement, "copy": {"num": "sg"}}
    data["self"] = data
    value = Value(data)
    assert value == Value.parse("#1 [subj: #2 [num: sg], verb: #2, copy: [num: sg], self: #1]")
    back = value.to_python()
    assert back["subj"] is back["verb"] is not back["copy"]
    assert back["self"] is back


def test_a_list_may_hold_itself():
    members = []
    members.append(members)
    found = Value({"a": members})["a"]
    assert found[0] is found


def test_the_labels_of_embedded_values_stay_apart():
    pair = Value.parse("[a: #1 `3`, b: #1]")
    assert Value([pair, pair]) == Value.parse("<[a: #1 `3`, b: #1], [a: #2 `3`, b: #2]>")
    assert Value(pair.to_python()) == Value.parse("[a: #1 '3', b: #1]")


def test_a_structure_is_a_mapping():
    value = Value.parse("noun[case: nom | acc, agr: [per: 3], forms: <a, b>, open: _]")
    assert isinstance(value, Mapping)
    assert (value.type, list(value), len(value), "agr" in value) == ("noun", ["case", "agr", "forms", "open"], 4, True)
    assert (value["agr"]["per"], value["forms"], value["open"], value.get("none", 0)) == (3, ["a", "b"], None, 0)
    assert value["case"].alternatives() == ["nom", "acc"]
    assert dict(value["agr"]) == {"per": 3}
    with pytest.raises(KeyError):
        value["none"]


def test_an_atom_hashes_like_its_plain_data():
    assert {"noun": 1}[Value("noun")] == 1
    assert hash(Value(math.nan)) == hash(Value(math.nan))
    assert Value("noun") != object()


def test_markup_and_pickles_keep_attributes():
    value = Value.from_xml('<fs xml:id="n" xml:lang="en"><f name="a">text</f></fs>')
    for copy in [Value.from_xml(value.to_xml()), pickle.loads(pickle.dumps(value))]:
        assert (copy, copy.id, copy.attributes["xml:lang"]) == (value, "n", "en")


def test_a_clash_has_its_path_and_its_values():
    with pytest.raises(tei_fs.Clash) as raised:
        Value({"agr": {"num": "sg"}}).unify({"agr": {"num": "pl"}})
    clash = pickle.loads(pickle.dumps(raised.value))
    assert (clash.path, clash.values, clash.file) == (["agr", "num"], ("sg", "pl"), None)


@pytest.mark.parametrize("data", [{1: "a"}, {"a": {1, 2}}, b"bytes", object()])
def test_other_data_is_a_type_error(data):
    with pytest.raises(TypeError):
        Value(data)


def test_a_notebook_shows_a_matrix_of_text():
    assert "&lt;b&gt;" in Value({"a": "<b>"})._repr_html_()


def test_a_declaration_completes_validates_and_pickles(data):
    fsd = pickle.loads(pickle.dumps(tei_fs.Fsd("tags.xml")))
    assert fsd.complete({"tense": "past"}, type="word")["pos"] == "verb"
    fsd.validate({"@type": "word", "tense": "past"})
    with pytest.raises(tei_fs.Invalid):
        fsd.validate({"@type": "word", "tense": "past"}, strict=True)
    with pytest.raises(tei_fs.Invalid) as raised:
        fsd.validate({"@type": "word", "pos": "nuon", "agr": {"number": "gs"}})
    assert [error.path for error in [raised.value, *raised.value.others]] == [["pos"], ["agr", "number"]]
    assert fsd.unify({"@type": "word"}, {"pos": "noun"}).type == "word"
    assert fsd.types["word"].features["pos"].obligatory
