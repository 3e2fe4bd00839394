"""Run lark's LALR table for a grammar whose named rules build nodes, and whose `_rules` are inlined.

lark's own driver makes a list for each step of an inlined rule, which was most of the time of parsing.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

from lark import Lark

from certify._language.latex.tokens import Token

Builder = Callable[[list[Token]], Token]


class _Reduction(NamedTuple):
    rule: str
    size: int
    build: Builder | None


# A state maps each symbol to the next state, or to a reduction.
State = dict[str, Any]
_STAY: State = {}  # for a state that can only reduce `_list: _list item`, which leads back to where it was


class Stuck(Exception):
    """The token that was read last cannot stand there."""


def first_state(grammar: str, start: str, builders: Mapping[str, Builder]) -> State:
    """No rule but `start` may be empty, and no other rule may use `start`."""
    parser = Lark(grammar, parser="lalr", lexer="basic", start=start).parse_interactive("")
    table = parser.parser_state.parse_conf
    states: dict[Any, State] = {number: {} for number in table.states}
    for number, actions in table.states.items():
        for symbol, (_, target) in actions.items():
            if isinstance(target, int):
                states[number][str(symbol)] = _STAY if _only_appends(table.states[target]) else states[target]
            elif (rule := str(target.origin.name)) == start:
                states[number][str(symbol)] = {}
            else:
                build = None if rule.startswith("_") else builders[rule]
                states[number][str(symbol)] = _Reduction(rule, len(target.expansion), build)
    return states[table.start_state]


def _only_appends(actions: Mapping[str, Any]) -> bool:
    rule, *others = {target for _, target in actions.values()} or {0}
    if others or isinstance(rule, int):
        return False
    return bool(rule.origin.name.startswith("_") and rule.expansion[:-1] == [rule.origin])


def run(tokens: Iterable[Token], states: list[State]) -> list[Token]:
    """The children of the start rule. The last token has the type `$END`.

    `states` is the parser's stack, which has the first state in it.
    """
    state = states[-1]
    values: list[Token] = []
    starts: list[int] = []  # for each symbol on the stack, where its values begin
    for token in tokens:
        kind = token.type
        while type(action := state.get(kind)) is _Reduction:
            rule, size, build = action
            if size > 1:
                del states[1 - size :], starts[1 - size :]
            if build:
                start = starts[-1]
                values[start:] = [build(values[start:])]
            state = states[-1] = states[-2][rule]
            if state is _STAY:
                del states[-1], starts[-1]
                state = states[-1]
        if action is None:
            raise Stuck
        if action is not _STAY:
            states.append(state := action)
            starts.append(len(values))
        values.append(token)
    return values[:-1]
