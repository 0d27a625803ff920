"""A `@frozen` class cannot be told from a frozen dataclass."""

import copy
import dataclasses
import inspect
import pickle

import pytest

from planflex.model.frozen import field, frozen, replace


@frozen()
class Plain:
    name: str
    size: int = 1
    note: str = field(default="", compared=False)


@frozen(slots=True)
class Slotted:
    name: str
    size: int = 1
    note: str = field(default="", compared=False)


both = pytest.mark.parametrize("kind", [Plain, Slotted])


@both
def test_values_compare_by_their_fields(kind):
    assert kind("a") == kind(size=1, name="a") == kind("a", 1, "other") != kind("a", 2)
    assert hash(kind("a")) == hash(kind("a", note="other"))
    assert Plain("a") != Slotted("a")
    assert repr(kind("a")) == f"{kind.__name__}(name='a', size=1, note='')"


@both
def test_a_value_never_changes(kind):
    value = kind("a")
    with pytest.raises(dataclasses.FrozenInstanceError):
        value.size = 2
    with pytest.raises(dataclasses.FrozenInstanceError):
        del value.size
    assert (replace(value, size=2), value) == (kind("a", 2), kind("a", 1))
    assert pickle.loads(pickle.dumps(value)) == copy.deepcopy(value) == value


@pytest.mark.parametrize(
    ("in_order", "by_name"),
    [((), {}), (("a", 1, "", 4), {}), (("a",), {"name": "b"}), (("a",), {"colour": 1})],
)
def test_a_wrong_call_is_refused(in_order, by_name):
    with pytest.raises(TypeError, match="Plain takes one value for each of name, size, note"):
        Plain(*in_order, **by_name)


@both
def test_the_standard_tools_accept_it(kind):
    changed = dataclasses.replace(kind("a"), size=2)
    assert dataclasses.asdict(changed) == {"name": "a", "size": 2, "note": ""}
    assert list(inspect.signature(kind).parameters) == ["name", "size", "note"]


def test_an_older_pickle_gets_the_defaults_of_new_fields():
    slotted, plain = Slotted.__new__(Slotted), Plain.__new__(Plain)
    slotted.__setstate__(["a"])
    vars(plain).update(name="a")
    assert (slotted.size, slotted.note, plain.size, plain.note) == (1, "", 1, "")


@both
def test_a_subclass_may_have_attributes_of_its_own(kind):
    class Owned(kind):
        def __init__(self, name, owner):
            super().__init__(name)
            self.owner = owner

    value = Owned("a", "me")
    assert (value.name, value.owner) == ("a", "me")
    assert list(inspect.signature(Owned).parameters) == ["name", "owner"]
    del value.owner
    assert not hasattr(value, "owner")
    with pytest.raises(dataclasses.FrozenInstanceError):
        value.size = 2


@both
def test_a_dataclass_may_add_fields(kind):
    @dataclasses.dataclass(frozen=True, kw_only=True)
    class Owned(kind):
        owner: str

    assert replace(Owned("a", owner="me"), size=2) == Owned("a", 2, owner="me")
    assert list(inspect.signature(Owned).parameters) == ["name", "size", "note", "owner"]
