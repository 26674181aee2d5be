"""The OBDD of a whole terminology in Graphviz's DOT, drawn as in the figures of §4.3."""

from collections import defaultdict

from rdfreason.clauses.program import AT_X, AT_Y, BACKWARD, FORWARD, Program, place, predicate_of
from rdfreason.elimination.whole import FALSE_NODE, TRUE_NODE, whole_diagram
from rdfreason.showing.program_text.legend import Legend
from rdfreason.showing.program_text.syntax import printable

_CAPTION = "Solid arrows lead to high successors, dashed ones to low. Arrows to 0 are left out."


def whole_dot(program: Program) -> str:
    """Gives the picture of a program whose types are not eliminated yet.

    It raises `LimitError` if the OBDD is too large.
    """
    diagram, legend = whole_diagram(program), Legend(program.meanings)
    terminal = FALSE_NODE if diagram.root == FALSE_NODE else TRUE_NODE
    lines = [
        f"label={_quoted(_CAPTION)};",
        "node [shape=box, style=rounded];",
        f'node{terminal} [label="{terminal}", shape=square, style=solid];',
    ]
    rows = defaultdict(list)
    for number, (variable, low, high) in diagram.nodes.items():
        rows[variable].append(f"node{number};")
        lines.append(f"node{number} [label={_quoted(_label(variable, legend))}];")
        for child, style in ((high, "solid"), (low, "dashed")):
            if child != FALSE_NODE:
                lines.append(f"node{number} -> node{child} [style={style}];")
    lines += (f"{{ rank=same; {' '.join(row)} }}" for row in rows.values() if len(row) > 1)
    return "digraph dominoes {\n" + "".join(f"  {line}\n" for line in lines) + "}\n"


def _label(variable: int, legend: Legend) -> str:
    """Gives the paper's notation for a variable of the OBDD: ⟨C,1⟩, ⟨C,2⟩, R or R⁻."""
    text = legend.entry(predicate_of(variable)).text
    inverse = f"({text})⁻" if " " in text else f"{text}⁻"
    return {AT_X: f"⟨{text}, 1⟩", AT_Y: f"⟨{text}, 2⟩", FORWARD: text, BACKWARD: inverse}[place(variable)]


def _quoted(text: str) -> str:
    # Graphviz reads character entities even in a quoted label.
    return '"' + printable(text).replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") + '"'
