"""What LaTeX's own commands and characters are, as far as a formula's meaning goes."""

from __future__ import annotations

import unicodedata
from string import ascii_letters, digits


def commands(names: str) -> frozenset[str]:
    return frozenset("\\" + name for name in names.split())


GREEK = commands(
    "alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa varkappa lambda mu nu xi "
    "pi varpi rho varrho sigma varsigma tau upsilon phi varphi chi psi omega "
    "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega ell hbar"
)

FUNCTIONS = commands(
    "exp log ln sin cos tan cot sec csc arcsin arccos arctan sinh cosh tanh coth sech csch Re Im"
)

SPACES = {"~", "\\ ", "\\\n", "\\\t"} | commands(
    ", : ; > thinspace medspace thickspace enspace enskip space nobreakspace"
)
GAPS = commands("quad qquad hfill hfil")

SIZES = commands("big Big bigg Bigg bigl Bigl biggl Biggl bigr Bigr biggr Biggr bigm Bigm biggm Biggm middle")
INVISIBLE = commands(
    "! / - negthinspace negmedspace negthickspace displaystyle textstyle scriptstyle scriptscriptstyle "
    "limits nolimits displaylimits relax protect allowbreak nobreak displaybreak smallskip medskip bigskip "
    "strut mathstrut qedhere qed small footnotesize scriptsize normalsize large Large "
    "begingroup endgroup xspace it mit unskip ignorespaces"
)
# Their argument is not printed.
HIDING = commands("phantom vphantom hphantom vspace color noalign index intertext shortintertext")
# Their argument is printed as it is.
WRAPPING = commands(
    "ensuremath mathop mathord mathbin mathrel mathopen mathclose mathinner mathpunct mathit "
    "mathnormal smash mathclap mathllap mathrlap cramped mathlarger mathsmaller"
)
FRAMING = commands("lefteqn shoveleft shoveright")
UPRIGHT = commands("mathrm operatorname mathup")
TEXT = commands("text textrm textnormal textup textit textsf emph mbox hbox")
FONTS = commands("mathbb Bbb mathbf boldsymbol bm mathcal mathscr mathfrak mathsf mathds")
ACCENTS = {"\\" + name: name.removeprefix("wide") for name in ["hat", "widehat", "tilde", "widetilde"]}

SYNONYMS = {
    "\\" + name if name.isascii() and name.isalpha() else name: meaning
    for meaning, names in {
        "\\le": "leq leqslant leqq ≤ ⩽",
        "\\ge": "geq geqslant geqq ≥ ⩾",
        "\\ne": "neq ≠",
        "<": "lt",
        ">": "gt",
        ":=": "coloneqq coloneq triangleq ≔",
        "=:": "eqqcolon",
        "\\cdot": "times cdotp · × ⋅",
        "/": "slash",
        "-": "− –",
        "\\dots": "ldots cdots dotsc dotsb dotsm dotso dotsi hdots …",
        "|": "vert mid",
        "[": "lbrack",
        "]": "rbrack",
        "(": "lparen",
        ")": "rparen",
        "\\{": "lbrace",
        "\\}": "rbrace",
        "\\frac": "dfrac tfrac cfrac nicefrac sfrac ifrac flatfrac",
        "\\binom": "dbinom tbinom",
        "\\sum": "dsum tsum ∑",
        "\\prod": "dprod tprod ∏",
        "\\int": "dint tint intop ∫",
        "\\infty": "∞",
        "\\in": "∈",
        "\\Gamma": "varGamma",
        "\\pi": "uppi",
        "\\ell": "ℓ",
        "\\epsilon": "ϵ",
        "\\varepsilon": "ε",
        "\\phi": "ϕ",
        "\\varphi": "φ",
        "\\lambda": "λ",
        "\\setminus": "backslash smallsetminus",
        "\\\\": "cr",
        "_": "sb",
        "^": "sp",
        ":": "colon",
    }.items()
    for name in names.split()
}
for _code in range(0x391, 0x3CA):
    _words = unicodedata.name(chr(_code), "? ? ?").split()
    _command = "\\" + (_words[-1].title() if _words[1] == "CAPITAL" else _words[-1].lower())
    if _command in GREEK and len(_words) == 4:
        SYNONYMS.setdefault(chr(_code), _command)

CLOSING = {
    "(": ")",
    "[": "]",
    "\\{": "\\}",
    "\\lfloor": "\\rfloor",
    "\\lceil": "\\rceil",
    "\\lvert": "\\rvert",
}
COMPARISONS = {"=": "=", "\\ne": "!=", "<": "<", "\\le": "<=", ">": ">", "\\ge": ">="}
RELATIONS = {*COMPARISONS, ":=", "=:"} | commands(
    "in notin equiv sim simeq approx cong propto to ll gg subset subseteq mapsto"
)
OPERATORS = {"+", "-", "/", "\\cdot", "\\pm", "\\mp"}
INFIX = commands("over choose atop brack brace")

# The terminal of grammar/latex.lark for each token that is printed as it stands.
TERMINALS = {
    **dict.fromkeys([*ascii_letters, *GREEK], "LETTER"),
    **dict.fromkeys(digits, "DIGIT"),
    **dict.fromkeys([*OPERATORS, *RELATIONS, *INFIX, *FUNCTIONS, *"!,;.|:*&"], "SYMBOL"),
    **dict.fromkeys(commands("sum prod int infty dots partial prime forall setminus \\"), "SYMBOL"),
    **dict.fromkeys(CLOSING, "OPEN"),
    **dict.fromkeys(CLOSING.values(), "CLOSE"),
    **dict.fromkeys(commands("frac binom"), "BINARY"),
    **dict.fromkeys(commands("underline overline substack"), "UNARY"),
    **{"\\sqrt": "ROOT", "{": "LBRACE", "}": "RBRACE", "_": "SUB", "^": "SUP", "'": "PRIME"},
}

ARGUMENTS = {
    **dict.fromkeys([*HIDING, *WRAPPING, *UPRIGHT, *TEXT, *FONTS, *ACCENTS], 1),
    **dict.fromkeys(commands("sqrt underline overline underbrace overbrace boxed"), 1),
    **{name: 2 for name in [*TERMINALS, *SYNONYMS] if TERMINALS.get(SYNONYMS.get(name, name)) == "BINARY"},
    **{"\\prescript": 3, "\\genfrac": 6},
}

KNOWN = frozenset([*TERMINALS, *SYNONYMS, *SPACES, *GAPS])
