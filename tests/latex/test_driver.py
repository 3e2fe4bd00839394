"""The quick driver accepts what lark's does, and builds the same trees."""

import random

from lark import Lark, Token, Tree, UnexpectedToken

from certify._language.latex import driver
from certify._language.parser import grammar_text

RULES = ("group", "bracket", "table", "command", "scripts")
PIECES = ["LETTER", "DIGIT", "LETTER", "SUB", "SUP", "PRIME", "BINARY", "UNARY", "ROOT", "CLOSE"]
PAIRS = [("LBRACE", "RBRACE"), ("LBRACE", "RBRACE"), ("OPEN", "CLOSE"), ("BEGIN", "END")]


def kinds(choices, depth):
    for _ in range(choices.randrange(5)):
        if depth and choices.random() < 0.4:
            opening, closing = choices.choice(PAIRS)
            yield from (opening, *kinds(choices, depth - 1), closing)
        else:
            yield choices.choice(PIECES)


def test_it_agrees_with_larks():
    grammar, choices = grammar_text("latex"), random.Random(1)
    lark = Lark(grammar, parser="lalr", lexer="basic", start="formula", maybe_placeholders=False)
    builders = {rule: lambda children, rule=rule: Tree(rule, children) for rule in RULES}
    first, accepted = driver.first_state(grammar, "formula", builders), 0
    for _ in range(2000):
        tokens = [Token(kind, str(at)) for at, kind in enumerate([*kinds(choices, 3), "$END"])]
        parser = lark.parse_interactive("")
        try:
            expected = [parser.feed_token(token) for token in tokens][-1].children
        except UnexpectedToken:
            expected = None
        try:
            found = driver.run(tokens, [first])
        except driver.Stuck:
            found = None
        assert found == expected
        accepted += bool(found)
    assert accepted > 200
