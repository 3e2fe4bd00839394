import pickle
from dataclasses import dataclass, field, replace

from certify._records import record


def classes(decorator):
    @decorator
    class Base:
        place: int = field(default=0, kw_only=True, compare=False, repr=False)

    @decorator
    class Pair(Base):
        left: int
        right: tuple = ()

    @decorator
    class Twin(Pair):
        pass

    return [Base(), Base(place=1), Pair(1), Pair(1, place=2), Pair(1, (2,)), Pair(2), Twin(1), (1, ()), None]


def test_a_record_compares_and_prints_as_a_frozen_dataclass():
    ours, theirs = classes(record), classes(dataclass(frozen=True))
    assert [a == b for a in ours for b in ours] == [a == b for a in theirs for b in theirs]
    assert [*map(repr, ours)] == [*map(repr, theirs)]
    assert len(set(ours)) == len(set(theirs)) == 7


@record
class Named:
    name: str

    def __hash__(self):
        return len(self.name)


def test_a_record_keeps_its_own_methods_and_can_be_copied():
    assert hash(Named("abc")) == 3
    assert pickle.loads(pickle.dumps(Named("a"))) == replace(Named("b"), name="a")
