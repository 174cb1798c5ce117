"""Names as they are typed (alpha0) and as they are shown (α₀)."""

import re
import unicodedata

GREEK = {
    "alpha": "α", "beta": "β", "gamma": "γ", "delta": "δ", "eps": "ε", "zeta": "ζ", "eta": "η",
    "theta": "θ", "kappa": "κ", "lam": "λ", "mu": "μ", "nu": "ν", "xi": "ξ", "pi": "π",
    "rho": "ρ", "sigma": "σ", "tau": "τ", "phi": "φ", "chi": "χ", "psi": "ψ", "omega": "ω",
    "Gamma": "Γ", "Delta": "Δ", "Theta": "Θ", "Phi": "Φ", "Psi": "Ψ", "Omega": "Ω",
}  # fmt: skip

_NAME_OF_LETTER = {letter: name for name, letter in GREEK.items()} | {"ñ": "n_eq"}
_OTHER_SPELLINGS = {"lambda": "lam", "epsilon": "eps"}
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_STEM = re.compile(r"([A-Za-z]+)(\d*)(_.*)?")

LETTERS = "".join(_NAME_OF_LETTER) + "µϕϵϑ"


def canonical(name: str) -> str:
    """The one spelling of a name: α₀ is alpha0, and lambda is lam."""
    name = unicodedata.normalize("NFKC", name.strip())
    name = _NAME_OF_LETTER.get(name[:1], name[:1]) + name[1:]
    return _OTHER_SPELLINGS.get(name, name)


def symbol(name: str) -> str:
    parts = _STEM.fullmatch(name)
    if not parts or (len(parts[1]) > 1 and parts[1] not in GREEK):
        return name
    stem, digits, rest = parts.groups("")
    return GREEK.get(stem, stem) + digits.translate(_SUBSCRIPTS) + rest
