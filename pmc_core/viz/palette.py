"""One colour and marker per kernel and per algorithm, after Okabe and Ito's colour-blind safe set."""

# These stand for no kernel or algorithm. In a dark theme the player swaps INK for the colour of the text.
INK, SHADE, GREY = NEUTRAL = "#262730", "#8e9bb3", "#8a8f99"
BLUE, VERMILION, VIOLET = "#1f7fcf", "#d55e00", "#8e63ce"
GREEN, PINK, AMBER, SKY = "#009e73", "#cc79a7", "#e69f00", "#56b4e9"

KERNEL_COLOURS = (GREEN, PINK, AMBER, SKY, "#999933", "#aa4499", "#a0703c", "#7f7fd5", "#44aa99", "#ee6677")
SYMBOLS = ("circle", "square", "triangle-up", "diamond", "triangle-down")
DASHES = ("solid", "dash", "dot", "dashdot")

_ALGORITHMS = {
    "d-kernel": (VERMILION, "square"),
    "rao-blackwell": (BLUE, "circle"),
    "double-rao-blackwell": (VIOLET, "diamond"),
    "last-move": ("#a0703c", "square"),
    "diminishing": ("#44aa99", "diamond"),
    "coin-toss": ("#aa4499", "circle"),
    "gamma": ("#44aa99", "diamond"),
    "bound": (VIOLET, "circle"),
    "plain": ("#a0703c", "triangle-down"),
    "dm-pmc": (PINK, "diamond"),
    "amis": (VIOLET, "triangle-up"),
    "smc": (GREEN, "square"),
    "adaptive-metropolis": (SKY, "triangle-up"),
    "fit": ("#999933", "diamond"),
    "poisson": ("#aa4499", "triangle-down"),
}
# Each group's algorithms appear on one chart, so they get distinct colours. Blue is reserved for PMC.
_FAMILIES = (
    ("is", "snis", "sir", "monte-carlo"),
    ("multinomial", "stratified", "systematic", "residual"),
    ("fitted-normal", "acceptance", "autocorrelation", "kernel-density", "moments", "frozen", "kept-wide"),
    (
        "deterministic",
        "exponential",
        "sahu-zhigljavsky",
        "gasemyr",
        "metropolis-hastings",
        "metropolis",
        "all-proposals",
    ),
    ("gibbs", "diagonal-amis"),
    ("own-draws", "from-the-past", "normalised", "unweighted"),
    ("constant", "linear", "quadratic"),
    ("naive", "modified", "original", "mixture-pmc"),
    ("bootstrap", "experts", "optimal"),
)
_COLOURS = (VERMILION, GREEN, VIOLET, AMBER, SKY, PINK, "#999933")
_ALGORITHMS |= {
    name: (_COLOURS[k], SYMBOLS[(k + 1) % len(SYMBOLS)])
    for family in _FAMILIES
    for k, name in enumerate(family)
}


def translucent(colour: str, opacity: float) -> str:
    """Return a colour of the form #rrggbb with an opacity, as CSS."""
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity:.4f})"


def kernel_style(index: int) -> tuple[str, str]:
    """Return a kernel's colour and marker."""
    return KERNEL_COLOURS[index % len(KERNEL_COLOURS)], SYMBOLS[index % len(SYMBOLS)]


def algorithm_style(name: str) -> tuple[str, str]:
    """Return an algorithm's colour and marker. One that has none of its own gets a kernel's."""
    return _ALGORITHMS.get(name) or kernel_style(sum(name.encode()))
